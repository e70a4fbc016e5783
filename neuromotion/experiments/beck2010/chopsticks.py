"""Figs. 2-4: the chopstick illusion, and what it takes."""

from typing import Any

from torch import Tensor

from neuromotion import stimuli
from neuromotion.circuit.circuit import Lesions
from neuromotion.experiments.beck2010.viewing import Viewing, draw, view
from neuromotion.experiments.claims import Bench, Check, Outcome, control
from neuromotion.measures.fields import angle_error_deg, distance_to, share_within
from neuromotion.stimuli import Stimulus
from neuromotion.stimuli.shapes import polar

_BARS = {"leftward": 135, "rightward": 45}
"""Each bar's normal direction."""
_NEAR_CROSSING_PX = 10


def _view(bench: Bench, occluded: bool, lesions: Lesions = (), **display: Any) -> Viewing:
    return view(
        bench.load("beck2010", lesions=lesions), stimuli.chopsticks(occluded=occluded, frames=2, **display)
    )


def _from_crossing(display: Stimulus) -> Tensor:
    leftward, rightward = (distance_to(display.masks[name][0]) for name in _BARS)
    return leftward.maximum(rightward)


def _arms(display: Stimulus) -> dict[str, Tensor]:
    return {name: display.masks[name][0] & (_from_crossing(display) > _NEAR_CROSSING_PX) for name in _BARS}


def _heading(display: Stimulus, direction_deg: float) -> tuple[float, float]:
    return polar(1, direction_deg + display.parameters["rotation_deg"])


def _apart(seen: Viewing) -> float:
    """The share of the worse bar's arms that moves with that bar."""
    arms = _arms(seen.display)
    return min(
        share_within(seen.flows[-1], seen.display.velocities[name], arms[name], 22.5) for name in _BARS
    )


def _upward(seen: Viewing) -> float:
    return min(
        share_within(seen.flows[-1], _heading(seen.display, 90), arm, 22.5)
        for arm in _arms(seen.display).values()
    )


def visible_ends(bench: Bench, **display: Any) -> Outcome:
    seen, hidden = _view(bench, False, **display), _view(bench, True, **display)
    sticks, first = seen.display, seen.flows[0]
    distance = _from_crossing(sticks)
    reach = float(distance[sticks.masks["rightward"][0]].max())
    middles = {
        name: arm & (distance > 0.35 * reach) & (distance < 0.5 * reach)
        for name, arm in _arms(sticks).items()
    }
    normal = max(
        float(angle_error_deg(first[:, middles[name]].mean(1), _heading(sticks, _BARS[name])))
        for name in _BARS
    )
    crossing = float(angle_error_deg(first[:, distance <= 2].mean(1), _heading(sticks, 90)))
    checks = [
        Check("first iteration: angle of the arms to their normals (deg)", normal, "<=", 22.5),
        Check("first iteration: angle of the crossing to upward (deg)", crossing, "<=", 22.5),
        Check("share of either bar that moves its own way", _apart(seen), ">=", 0.8),
        Check("histogram: the lesser of left and right", min(seen.share(0), seen.share(180)), ">=", 0.3),
        control("ends occluded: share that moves its own way", _apart(hidden), "<=", 0.2),
    ]
    return checks, lambda: draw(
        {"iteration 1": (seen, 0), "iteration 3": (seen, 2), "iteration 7": (seen, -1)}
    )


def occluded_ends(bench: Bench, **display: Any) -> Outcome:
    seen = _view(bench, True, **display)
    checks = [
        Check("share of either bar that moves up", _upward(seen), ">=", 0.8),
        Check("histogram: share of upward", seen.share(90), ">=", 0.5),
        control("ends visible: share that moves up", _upward(_view(bench, False, **display)), "<=", 0.2),
    ]
    return checks, lambda: draw(
        {"iteration 1": (seen, 0), "iteration 3": (seen, 2), "iteration 7": (seen, -1)}
    )


def contrast_lesion(bench: Bench) -> Outcome:
    intact, cut, hidden, hidden_cut = (
        _view(bench, occluded, lesions)
        for occluded in (False, True)
        for lesions in ([], ["mt_contrast_to_mt"])
    )
    change = float((hidden.histograms[-1] - hidden_cut.histograms[-1]).abs().max())
    checks = [
        Check("share of a bar that moves its own way", _apart(cut), "<=", 0.6),
        Check("ends occluded: largest change in the histogram", change, "<=", 0.05),
        control("intact: share that moves its own way", _apart(intact), ">=", 0.8),
    ]
    return checks, lambda: draw(
        {"intact": (intact, -1), "no contrast feedback": (cut, -1), "the same, occluded": (hidden_cut, -1)}
    )


def junction_lesion(bench: Bench) -> Outcome:
    intact, weak = _view(bench, True), _view(bench, True, {"junctions": 0.2})
    checks = [
        Check("share of either bar that moves its own way", _apart(weak), ">=", 0.8),
        Check("histogram: the lesser of left and right", min(weak.share(0), weak.share(180)), ">=", 0.3),
        control("intact: share that moves up", _upward(intact), ">=", 0.8),
    ]
    return checks, lambda: draw({"intact": (intact, -1), "junctions scaled by 0.2": (weak, -1)})


def form_lesion(bench: Bench) -> Outcome:
    intact, cut, hidden_cut = (
        _view(bench, False),
        *(_view(bench, occluded, ["v2_bipole_to_mt"]) for occluded in (False, True)),
    )
    checks = [
        Check("share of a bar that moves its own way", _apart(cut), "<=", 0.6),
        Check("share of a bar that moves up", _upward(cut), "<=", 0.6),
        Check("ends occluded: share of a bar that moves up", _upward(hidden_cut), "<=", 0.6),
        control("intact: share that moves its own way", _apart(intact), ">=", 0.8),
    ]
    return checks, lambda: draw(
        {"intact": (intact, -1), "no weighting": (cut, -1), "the same, occluded": (hidden_cut, -1)}
    )
