import pytest
import torch

import neuromotion as nm
from neuromotion import stimuli
from neuromotion.experiments.measures import final_activity


@pytest.mark.parametrize("rotation_deg", [0, 30, 79])
def test_t_junctions_are_found_at_any_orientation(rotation_deg):
    displays = [
        stimuli.chopsticks(occluded=occluded, rotation_deg=rotation_deg, frames=2)
        for occluded in (True, False)
    ]
    hidden, visible = final_activity(nm.load("beck2010", "first_iterations=1"), displays, "t_junctions").amax(
        (1, 2, 3)
    )
    assert hidden > max(5 * visible, 0.002)


def test_background_noise_follows_its_seed():
    blank = torch.zeros(1, 2, 1, 40, 40)
    first, again, other = (
        nm.load("beck2010", f"areas.detector.seed={seed}")(blank, record=["detector"])
        .activity["detector"]
        .values
        for seed in (0, 0, 1)
    )
    assert torch.equal(first, again)
    assert not torch.equal(first, other)


@pytest.mark.parametrize(("occluded", "heading"), [(False, (3, 0)), (True, (0, -3))])
def test_the_percept_lasts_over_a_longer_clip(occluded, heading):
    sticks = stimuli.chopsticks(occluded=occluded, frames=7, speed_px=3)
    flow = nm.load("beck2010")(sticks.frames[None]).flow[0, -1]
    seen = flow[:, sticks.masks["rightward"][-2]].median(1).values
    torch.testing.assert_close(seen, torch.tensor(heading).float(), atol=0.8, rtol=0)
