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

_BARS = ("leftward", "rightward")
_NEAR_CROSSING_PX = 10


def _view(bench: Bench, occluded: bool, lesions: Lesions = (), **display: Any) -> Viewing:
    sticks = bench.view(stimuli.chopsticks(occluded=occluded, frames=2, **display))
    return view(bench.load("beck2010", lesions=lesions), sticks, "mt_contrast")


def regions(sticks: Stimulus) -> dict[str, Tensor]:
    """Masks of the crossing, of each bar's arms, and of the middles of those."""
    leftward, rightward = (distance_to(sticks.masks[name][0]) for name in _BARS)
    distance = leftward.maximum(rightward) / sticks.zoom
    reach = float(distance[sticks.masks["rightward"][0]].max())
    arms = {name: sticks.masks[name][0] & (distance > _NEAR_CROSSING_PX) for name in _BARS}
    middles = {
        f"{name} middle": arm & (distance > 0.35 * reach) & (distance < 0.5 * reach)
        for name, arm in arms.items()
    }
    return {"crossing": distance <= 2, **arms, **middles}


def _heading(display: Stimulus, direction_deg: float) -> tuple[float, float]:
    return polar(1, display.on_screen_deg(direction_deg))


def _apart(seen: Viewing) -> float:
    """The share of the worse bar's arms that moves with that bar."""
    arms = regions(seen.display)
    return min(
        share_within(seen.flows[-1], seen.display.velocities[name], arms[name], 22.5) for name in _BARS
    )


def _upward(seen: Viewing) -> float:
    arms = regions(seen.display)
    return min(share_within(seen.flows[-1], _heading(seen.display, 90), arms[name], 22.5) for name in _BARS)


def visible_ends(bench: Bench, **display: Any) -> Outcome:
    seen, hidden = _view(bench, False, **display), _view(bench, True, **display)
    sticks, where = seen.display, regions(seen.display)

    def first_angle(region: str, direction_deg: float) -> float:
        return float(
            angle_error_deg(seen.flows[0][:, where[region]].mean(1), _heading(sticks, direction_deg))
        )

    tilt_deg = sticks.parameters["tilt_deg"]
    normal = max(
        first_angle("leftward middle", 90 + tilt_deg), first_angle("rightward middle", 90 - tilt_deg)
    )
    checks = [
        Check("first iteration: angle of the arms to their normals (deg)", normal, "<=", 22.5),
        Check(
            "first iteration: angle of the crossing to upward (deg)", first_angle("crossing", 90), "<=", 22.5
        ),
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


def contrast_lesion(bench: Bench, **display: Any) -> Outcome:
    """The occluded display hardly drives the contrast cells, so bars that do not cross are the control."""
    lesion = ["mt_contrast_to_mt"]
    intact, cut, hidden, hidden_cut = (
        _view(bench, occluded, lesions, **display) for occluded in (False, True) for lesions in ([], lesion)
    )
    uncrossed = _view(bench, False, lesion, **{**display, "length_px": 50, "apart_px": 64})
    change = float((hidden.histograms[-1] - hidden_cut.histograms[-1]).abs().max())
    checks = [
        Check("share of a bar that moves its own way", _apart(cut), "<=", 0.6),
        Check("ends occluded: largest change in the histogram", change, "<=", 0.05),
        Check("ends occluded: the cells' answer over that to visible ends", hidden.answer(intact), "<=", 0.5),
        control("intact: share that moves its own way", _apart(intact), ">=", 0.8),
        control(
            "uncrossed bars: the cells' answer over that to crossed ones", uncrossed.answer(cut), ">=", 0.25
        ),
        control(
            "uncrossed bars, with the lesion: share that moves its own way", _apart(uncrossed), ">=", 0.8
        ),
    ]
    return checks, lambda: draw(
        {
            "intact": (intact, -1),
            "no contrast feedback": (cut, -1),
            "the same, occluded": (hidden_cut, -1),
            "the same, uncrossed": (uncrossed, -1),
        }
    )


def junction_lesion(bench: Bench, **display: Any) -> Outcome:
    intact, weak = _view(bench, True, **display), _view(bench, True, {"junctions": 0.2}, **display)
    checks = [
        Check("share of either bar that moves its own way", _apart(weak), ">=", 0.8),
        Check("histogram: the lesser of left and right", min(weak.share(0), weak.share(180)), ">=", 0.3),
        control("intact: share that moves up", _upward(intact), ">=", 0.8),
    ]
    return checks, lambda: draw({"intact": (intact, -1), "junctions scaled by 0.2": (weak, -1)})


def x_junction_lesion(bench: Bench, **display: Any) -> Outcome:
    intact, cut = (_view(bench, False, lesions, **display) for lesions in ([], ["x_junctions"]))
    checks = [
        Check("histogram: gain in the share of upward", cut.share(90) - intact.share(90), ">=", 0.05),
        Check("loss in the share of a bar that moves its own way", _apart(intact) - _apart(cut), ">=", 0.1),
        control("intact: share that moves its own way", _apart(intact), ">=", 0.8),
    ]
    return checks, lambda: draw({"intact": (intact, -1), "no X-junctions": (cut, -1)})


def form_lesion(bench: Bench, **display: Any) -> Outcome:
    intact, cut, hidden_cut = (
        _view(bench, False, **display),
        *(_view(bench, occluded, ["v2_bipole_to_mt"], **display) for occluded in (False, True)),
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
