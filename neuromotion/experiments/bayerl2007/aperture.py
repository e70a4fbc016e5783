"""Figs. 4-6: the aperture problem, and what solving it takes."""

import math
from itertools import pairwise
from typing import Any

import torch
from matplotlib.figure import Figure
from torch import Tensor

from neuromotion import stimuli
from neuromotion.experiments.claims import Bench, Check, Outcome, control
from neuromotion.measures.fields import angle_error_deg, distance_from_point, distance_to, settling_step
from neuromotion.measures.watching import watch, watch_iterations
from neuromotion.report.plots import new_figure, show_arrows
from neuromotion.stimuli import Stimulus
from neuromotion.stimuli.shapes import polar

SOLVED_DEG = 10
UNSOLVED_DEG = 30
_ITERATIONS = 24


def _square(side_px: int, **display: Any) -> Stimulus:
    """One pair of frames, with room to turn."""
    return stimuli.square(side_px=side_px, size_px=round(1.42 * side_px) + 40, frames=2, **display)


def _mid_edge_errors(flows: Tensor, square: Stimulus, from_normal: bool = False) -> Tensor:
    """For each of (steps, 2, H, W), the angle error of the worst of the four edges' middles."""
    u, v = square.velocities["square"]
    centre = (flows.shape[-1] - 1) / 2
    errors = []
    for side_deg in range(0, 360, 90):
        right, down = polar(1, square.parameters["rotation_deg"] + side_deg)
        reach = square.parameters["side_px"] / 2
        x, y = centre - u / 2 + reach * right, centre - v / 2 + reach * down
        middle = square.contours["square"][0] & (distance_from_point(flows.shape[-2:], x, y) <= 2.5)
        across = u * right + v * down
        truth = (across * right, across * down) if from_normal else (u, v)
        errors.append(angle_error_deg(flows[..., middle].mean(-1).T, truth))
    return torch.stack(errors).amax(0)


def _plot_errors(axes: Any, errors: dict[str, Tensor]) -> None:
    for label, curve in errors.items():
        axes.plot(range(1, len(curve) + 1), curve, label=label)
    axes.axhline(SOLVED_DEG, color="grey", linestyle=":")
    axes.set(xlabel="iteration", ylabel="mid-edge error (degrees)", ylim=(0, 50))
    axes.legend(fontsize=8)


def aperture_problem(bench: Bench, **display: Any) -> Outcome:
    model = bench.load("bayerl2004", f"first_iterations={_ITERATIONS}")
    cut = bench.load("bayerl2004", lesions=["mt_to_v1"])
    checks, curves = [], {}
    for side_px in (30, 60, 90):
        square = _square(side_px, **display)
        flows = watch_iterations(model, square.frames)[0]
        curves[f"edge of {side_px} px"] = errors = _mid_edge_errors(flows, square)
        start = _mid_edge_errors(flows[:1], square, from_normal=True)
        checks.append(Check(f"edge of {side_px} px: final error (deg)", float(errors[-1]), "<=", SOLVED_DEG))
        if side_px > 30:
            checks.append(
                Check(
                    f"edge of {side_px} px: first angle to the normal (deg)", float(start), "<=", SOLVED_DEG
                )
            )
    steps = [settling_step(errors, SOLVED_DEG) for errors in curves.values()]
    least_delay = min(later - sooner for sooner, later in pairwise(steps))
    checks.append(Check("iterations that 30 px more of edge add, at least", least_delay, ">=", 1))
    curves["no feedback"] = _mid_edge_errors(watch_iterations(cut, square.frames)[0], square)
    checks.append(
        control("no feedback: final error (deg)", float(curves["no feedback"][-1]), ">=", UNSOLVED_DEG)
    )

    scene = stimuli.separate_objects(**display)
    flows, confidences = watch_iterations(bench.load("bayerl2004", "first_iterations=1"), scene.frames)
    settled = watch(bench.load("bayerl2004"), scene.frames)[0]
    for name, velocity in scene.velocities.items():
        error = angle_error_deg(settled, velocity)[scene.contours[name][-2]].mean()
        checks.append(Check(f"two objects: mean error on the {name} (deg)", float(error), "<=", SOLVED_DEG))

    def draw() -> Figure:
        figure, (axes,) = new_figure(1, 4, 2.9, 3.0)
        for panel, step in zip(axes, (0, 2, 6), strict=False):
            title = f"iteration {step + 1}"
            show_arrows(
                panel, scene.frames[step], flows[step], confidences[step], title, scene.parameters["speed_px"]
            )
        _plot_errors(axes[3], curves)
        return figure

    return checks, draw


def feedforward_pooling(bench: Bench, **display: Any) -> Outcome:
    square = _square(60, **display)
    speed_px = square.parameters["speed_px"]
    blank = distance_to(square.contours["square"][0]) > 10
    models = {
        f"sigma {sigma_px} px": bench.load(
            "bayerl2007_feedforward", f"areas.mt.sigma_px={sigma_px}", "areas.mt.stride=2"
        )
        for sigma_px in (3.5, 7, 14, 28)
    }
    models["feedback"] = bench.load("bayerl2007", "first_iterations=12")
    seen = {name: watch(model, square.frames) for name, model in models.items()}
    errors = {name: float(_mid_edge_errors(flow[None], square)) for name, (flow, _) in seen.items()}
    spill = {
        name: float((flow.norm(dim=0)[blank] > speed_px / 2).float().mean())
        for name, (flow, _) in seen.items()
    }
    solving = [name for name in models if name != "feedback" and errors[name] <= SOLVED_DEG]
    least_spill = min((spill[name] for name in solving), default=math.nan)
    checks = [
        Check("pooling of MT's size: mid-edge error (deg)", errors["sigma 7 px"], ">=", UNSOLVED_DEG),
        Check("widest pooling: mid-edge error (deg)", errors["sigma 28 px"], "<=", SOLVED_DEG),
        Check("any pooling that solves it: share of blank pixels that move", least_spill, ">=", 0.5),
        control("feedback: mid-edge error (deg)", errors["feedback"], "<=", SOLVED_DEG),
        control("feedback: share of blank pixels that move", spill["feedback"], "<=", 0.05),
    ]

    def draw() -> Figure:
        figure, (axes,) = new_figure(1, len(seen), 2.3, 2.6)
        for panel, (name, (flow, confidence)) in zip(axes, seen.items(), strict=True):
            show_arrows(
                panel, square.frames[0], flow, confidence, f"{name}: {errors[name]:.0f}° off", speed_px
            )
        return figure

    return checks, draw


def one_area_or_two(bench: Bench, **display: Any) -> Outcome:
    square = _square(60, **display)
    seen = {
        label: watch_iterations(bench.load(name, f"first_iterations={_ITERATIONS}"), square.frames)
        for label, name in (("two areas", "bayerl2007"), ("one area", "bayerl2007_single_area"))
    }
    curves = {label: _mid_edge_errors(flows, square) for label, (flows, _) in seen.items()}
    two, one = (min(settling_step(errors, SOLVED_DEG), _ITERATIONS + 1) for errors in curves.values())
    checks = [
        Check(
            f"iterations that one area needs beyond two areas (counted to {_ITERATIONS})", one - two, ">=", 2
        ),
        control("two areas: iterations to within 10 degrees", two, "<=", 9),
    ]

    def draw() -> Figure:
        figure, (axes,) = new_figure(1, 3, 3.0, 3.0)
        step = min(int(two), _ITERATIONS) - 1
        for panel, (label, (flows, confidences)) in zip(axes, seen.items(), strict=False):
            title = f"{label}, iteration {step + 1}"
            show_arrows(
                panel, square.frames[0], flows[step], confidences[step], title, square.parameters["speed_px"]
            )
        _plot_errors(axes[2], curves)
        return figure

    return checks, draw
