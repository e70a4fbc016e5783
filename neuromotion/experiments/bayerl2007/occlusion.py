"""Figs. 7, 9 and 10: junctions, and what form input does about them."""

from typing import Any

from matplotlib.figure import Figure
from torch import Tensor

from neuromotion import stimuli
from neuromotion.experiments.claims import Bench, Check, Outcome, control
from neuromotion.measures.fields import distance_to, share_within
from neuromotion.measures.watching import watch
from neuromotion.report.plots import new_figure, show_arrows
from neuromotion.stimuli import Stimulus

_BESIDE_JUNCTION_PX = 12
Seen = dict[str, tuple[Stimulus, Tensor, Tensor]]


def _beside_junctions(display: Stimulus) -> Tensor:
    """Where the back object's outline runs into the front one's, on the last pair."""
    back, front = display.contours["back"][-2], display.contours["front"][-2]
    return distance_to(front & (distance_to(back) <= 2)) <= _BESIDE_JUNCTION_PX


def _outlines(display: Stimulus) -> Tensor:
    return display.contours["back"][-2] | display.contours["front"][-2]


def _draw(seen: Seen) -> Figure:
    figure, (axes,) = new_figure(1, len(seen), min(3.2, 11.5 / len(seen)), 3.2)
    for panel, (title, (display, flow, confidence)) in zip(axes, seen.items(), strict=True):
        show_arrows(panel, display.frames[-2], flow, confidence, title, display.parameters["speed_px"])
    return figure


def textured_squares(bench: Bench, **display: Any) -> Outcome:
    plain, with_form = bench.load("bayerl2004"), bench.load("bayerl2007")
    checks: list[Check] = []
    seen: Seen = {}
    for texture in ("none", "dots", "gravel"):
        squares = stimuli.overlapping_squares(texture=texture, **display)
        flow, confidence = watch(plain, squares.frames)
        seen[f"texture: {texture}"] = squares, flow, confidence
        truth = squares.flow[-1]
        if texture == "none":
            right = share_within(flow, truth, _outlines(squares) & _beside_junctions(squares), 30)
            checks.append(
                control("no texture: share within 30 degrees beside the junctions", right, "<=", 0.5)
            )
            continue
        surfaces = squares.masks["back"][-2] | squares.masks["front"][-2]
        right = share_within(flow, truth, surfaces, 30)
        beside = share_within(flow, truth, surfaces & _beside_junctions(squares), 30)
        harm = right - share_within(watch(with_form, squares.frames)[0], truth, surfaces, 30)
        checks += [
            Check(f"{texture}: share within 30 degrees", right, ">=", 0.9),
            Check(f"{texture}: share within 30 degrees beside the junctions", beside, ">=", 0.7),
            Check(f"{texture}: share lost to form input", harm, "<=", 0.02),
        ]
    return checks, lambda: _draw(seen)


def occluding_diamonds(bench: Bench, **display: Any) -> Outcome:
    diamonds = stimuli.diamonds(**display)
    seen: Seen = {
        title: (diamonds, *watch(bench.load("bayerl2007", lesions=lesions), diamonds.frames))
        for title, lesions in (("without form input", ["junctions"]), ("with form input", []))
    }
    outlines, truth = _outlines(diamonds), diamonds.flow[-1]
    beside = outlines & _beside_junctions(diamonds)
    without, with_form = (flow for _, flow, _ in seen.values())
    checks = [
        Check(
            "share within 30 degrees beside the junctions",
            share_within(with_form, truth, beside, 30),
            ">=",
            0.8,
        ),
        Check(
            "share within 30 degrees on all contours", share_within(with_form, truth, outlines, 30), ">=", 0.8
        ),
        control(
            "no form input: share beside the junctions", share_within(without, truth, beside, 30), "<=", 0.4
        ),
    ]
    return checks, lambda: _draw(seen)


def opaque_and_transparent_bars(bench: Bench, **display: Any) -> Outcome:
    seen: Seen = {}
    as_cross, apart = {}, {}
    for title, transparent, lesions in (
        ("opaque", False, []),
        ("transparent", True, []),
        ("transparent, no form input", True, ["junctions"]),
    ):
        bars = stimuli.crossed_bars(transparent=transparent, **display)
        flow, confidence = watch(bench.load("bayerl2007", lesions=lesions), bars.frames)
        seen[title] = bars, flow, confidence
        (u1, v1), (u2, v2) = bars.velocities.values()
        crossing = distance_to(bars.masks["vertical"][-2]).maximum(distance_to(bars.masks["horizontal"][-2]))
        arms = {name: contour[-2] & (crossing > 4) for name, contour in bars.contours.items()}
        # 22.5 degrees is halfway between a bar's own direction and the cross's.
        as_cross[title] = min(share_within(flow, (u1 + u2, v1 + v2), arm, 22.5) for arm in arms.values())
        apart[title] = min(share_within(flow, bars.velocities[name], arm, 22.5) for name, arm in arms.items())
    checks = [
        Check("opaque: share of either bar that moves with the cross", as_cross["opaque"], ">=", 0.8),
        Check("transparent: share of either bar that moves its own way", apart["transparent"], ">=", 0.7),
        control(
            "transparent, no form input: share that moves its own way",
            apart["transparent, no form input"],
            "<=",
            0.4,
        ),
    ]
    return checks, lambda: _draw(seen)
