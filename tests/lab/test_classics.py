"""The eight classic experiments, on made-up observers."""

from dataclasses import replace

import pytest
import torch

from neuromotion import Percept
from neuromotion.lab import PHENOMENA, battery
from neuromotion.stimuli import Screen, view
from neuromotion.stimuli.shapes import polar

CLASSICS = [name for name, x in PHENOMENA.items() if x.in_degrees]


def uniform(display, speed_px, direction_deg):
    return (
        torch.tensor(polar(speed_px, display.on_screen_deg(direction_deg)))
        .view(2, 1, 1)
        .expand_as(display.flow)
    )


def as_people_see(name, display):
    if name == "contrast_and_speed":
        return display.flow * (1 - 0.3 * display.masks["first"][1:, None])
    if name == "type_two_plaid":
        return torch.cat([uniform(display, 1, 50)[:1], display.flow[1:]])
    seen = {
        "rhombus": (1, -40),
        "reverse_phi": (1, 180),
        "aftereffect": (0.2, 180),
        "induced_motion": (1, 100),
    }
    return uniform(display, *seen.get(name, (1, 0)))


def observer(name, phenomenon, sees_it_on_controls=False):
    """It knows the displays by their frames, and sees the true motion on the controls."""
    first = phenomenon.variations[0]
    effect, *controls = (phenomenon.draw({**first, **x}, Screen()) for x in ({}, *phenomenon.controls))

    def flow(frames):
        display = next(x for x in (effect, *controls) if torch.equal(x.frames, frames))
        if display is effect or sees_it_on_controls:
            return as_people_see(name, display)
        return display.flow * (name != "coherence")

    return flow


def test_the_battery_has_twenty_two_phenomena():
    assert (len(PHENOMENA), len(CLASSICS)) == (22, 8)


@pytest.mark.parametrize("name", CLASSICS)
def test_people_pass_and_an_effect_that_stays_on_its_control_does_not(name):
    assert battery(observer(name, PHENOMENA[name]), name, quick=True)[0].passed
    (biased,) = battery(observer(name, PHENOMENA[name], sees_it_on_controls=True), name, quick=True)
    assert (biased.passed, "on a control too" in biased.reason) == (False, True)


@pytest.mark.parametrize("name", CLASSICS)
def test_a_measure_follows_the_display_through_a_turn_and_a_mirror(name):
    phenomenon = PHENOMENA[name]
    plain = phenomenon.draw(phenomenon.variations[0], Screen(10, 30))
    moved = view(plain, "turned", "mirrored")
    flow = as_people_see(name, plain)
    values = [
        phenomenon.measure(Percept(flow=x[None]), display)
        for x, display in ((flow, plain), (view(replace(plain, flow=flow), "turned", "mirrored").flow, moved))
    ]
    assert values[1] == pytest.approx(values[0], rel=1e-3)
    assert values[0] >= phenomenon.least
