from functools import cache, partial

import pytest
import torch
from claiming import assert_holds, claim_names, verdict_of

import neuromotion as nm
from neuromotion import stimuli
from neuromotion.circuit.motion_range import at_any_speed

PAPER = "raudies2013"
verdict = cache(partial(verdict_of, PAPER))


@pytest.mark.parametrize("name", claim_names(PAPER))
def test_claim(name):
    assert_holds(verdict(name), drawn=True)


@pytest.mark.xfail(reason="10.9 degrees", strict=True)
def test_yosemite_with_the_papers_own_read_out():
    (check,) = (x for x in verdict("yosemite").checks if "the paper's read-out" in x.name)
    assert check.measured <= 9.77


@pytest.mark.xfail(reason="these claims hold under less than 90% of the conditions", strict=True)
@pytest.mark.parametrize(
    ("name", "condition"),
    [
        ("two_directions", "smaller"),
        ("two_depths", "blurred"),
        ("tilted_planes", "faster"),
        ("middlebury_stereo", "smaller"),
        ("yosemite", "noise_1"),
    ],
)
def test_claim_under_a_hard_condition(name, condition):
    assert_holds(verdict(name, condition=condition))


def watch(frames, *overrides):
    """The whole frame's velocities that are present, the percept, and MT's pooled profile."""
    model, latest = nm.load("raudies2013_motion", *overrides), {}
    with at_any_speed():
        percept = model(frames[None], observe=latest.update)
    velocities = percept.velocities[0, -1]
    profile = model.readouts["layers"].profile(latest["mt"]).mean((0, 2, 3))
    return velocities[velocities[:, 0].isfinite()], percept, profile / profile.max()


def test_fast_dots_have_no_opposite_peak():
    frames = stimuli.random_dots(directions_deg=[0], speed_px=7, frames=4).frames
    velocities, _, profile = watch(frames)
    assert len(velocities) == 1
    assert profile[5:12].max() < 0.03 < watch(frames, "areas.detector.border_steps=0")[2][5:12].max()


@pytest.mark.parametrize("speeds_px", [(2, 5), (3, 7)])
def test_two_speeds_in_one_direction_are_two_layers(speeds_px):
    slow, fast = (
        stimuli.random_dots(directions_deg=[0], speed_px=speed, density=0.05, seed=speed, frames=4).frames
        for speed in speeds_px
    )
    velocities, percept, _ = watch(torch.maximum(slow, fast))
    assert sorted(velocities[:, 0].tolist()) == pytest.approx(speeds_px, rel=0.2)
    assert (percept.motion_count[0, -1] == 2).float().mean() > 0.3


def test_a_coherent_plaid_is_one_layer():
    assert len(watch(stimuli.plaid(frames=4).frames)[0]) == 1
