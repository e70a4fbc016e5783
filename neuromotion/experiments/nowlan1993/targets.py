"""How well the model names the velocities of moving rectangles."""

import math
from itertools import product

import torch
from matplotlib.figure import Figure
from torch import Tensor

from neuromotion.circuit import Model
from neuromotion.experiments.claims import Bench, Check, Outcome, control
from neuromotion.measures.fields import angle_error_deg
from neuromotion.report.plots import new_figure, show
from neuromotion.spaces import Rosette
from neuromotion.stimuli import Stimulus
from neuromotion.stimuli.rendering import Layer, render, with_polarity
from neuromotion.stimuli.shapes import polar, rectangle
from neuromotion.stimuli.textures import uniform
from neuromotion.training.sequences import desired_output, draw_sequence

_SETTLED_FROM = 16


def _space(model: Model) -> Rosette:
    space = model.circuit.area("output").space
    assert isinstance(space, Rosette)
    return space


def _watch(model: Model, displays: list[Stimulus]) -> tuple[Tensor, Tensor]:
    """The outputs (clips, T-1, N), and the velocities (clips, T-1, K, 2)."""
    outputs, velocities = [], []
    for clips in torch.stack([display.frames for display in displays]).split(10):
        percept = model(clips, record=["output"])
        assert percept.velocities is not None
        outputs.append(percept.activity["output"].values.flatten(2))
        velocities.append(percept.velocities)
    return torch.cat(outputs), torch.cat(velocities)


def _matches(found: Tensor, displays: list[Stimulus]) -> tuple[Tensor, Tensor]:
    """For each object (clips, count), the direction error in degrees and the speed error in octaves.

    Only as many of `found` (clips, K, 2) count as there are objects.
    """
    truth = torch.view_as_complex(torch.tensor([list(display.velocities.values()) for display in displays]))
    ratio = torch.view_as_complex(found[:, : truth.shape[1]].contiguous())[:, None] / truth[..., None]
    degrees, nearest = ratio.angle().abs().rad2deg().nan_to_num(180).min(2, keepdim=True)
    return degrees[..., 0], ratio.abs().log2().abs().nan_to_num(math.inf).gather(2, nearest)[..., 0]


def accuracy(bench: Bench) -> Outcome:
    model, clips = bench.load("nowlan1993"), 40 if bench.quick else 200
    deviations, baselines, errors = {}, {}, {}
    for split in ("train", "test"):
        displays = [draw_sequence(0, split, index) for index in range(clips)]
        outputs, velocities = _watch(model, displays)
        desired = torch.stack([desired_output(display, _space(model)) for display in displays])
        deviations[split], baselines[split] = (
            100 * x.abs().mean((0, 2)) for x in (outputs - desired, desired)
        )
    for count in (1, 2):
        errors[count] = _matches(velocities[count - 1 :: 2, -1], displays[count - 1 :: 2])
    # Half the spacing of the units, in direction and in speed.
    named = {
        count: ((deg <= 22.5) & (octaves <= 0.5)).all(1).float().mean()
        for count, (deg, octaves) in errors.items()
    }
    degrees, octaves = (torch.cat([x.flatten() for x in pair]) for pair in zip(*errors.values(), strict=True))
    checks = [
        Check("mean deviation in training (%)", float(deviations["train"].mean()), "<", 1),
        Check("mean deviation in test (%)", float(deviations["test"].mean()), "<", 2.5),
        Check("share of clips in which one target is named", float(named[1]), ">=", 0.95),
        Check("share of clips in which both of two are named", float(named[2]), ">=", 0.8),
        Check("median direction error (deg)", float(degrees.median()), "<=", 10),
        Check("median speed error (%)", float(100 * (2 ** octaves.median() - 1)), "<=", 20),
        control("all-zero output: mean deviation in test (%)", float(baselines["test"].mean()), ">", 2.5),
    ]

    def draw() -> Figure:
        figure, (axes,) = new_figure(1, 2, 4.4, 3.0)
        for label, curve in (*deviations.items(), ("all-zero output", baselines["test"])):
            axes[0].plot(curve.numpy(), label=label)
        axes[0].set(xlabel="frame", ylabel="mean deviation (%)", ylim=0)
        axes[0].legend()
        true_speeds = [math.hypot(*display.velocities["target 1"]) for display in displays[::2]]
        axes[1].loglog(true_speeds, velocities[::2, -1, 0].norm(dim=1).numpy(), ".", base=2)
        axes[1].set(xlabel="true speed (px per frame)", ylabel="decoded speed")
        return figure

    return checks, draw


def oblique_edges(
    bench: Bench, length_px: float = 96, speed_px: float = 1.25, inverted: bool = False
) -> Outcome:
    conditions = list(product(range(0, 360, 135 if bench.quick else 45), (30, 45, 60)))
    bars = [
        Layer("bar", rectangle(length_px, 7, direction + tilt), uniform(0.8), polar(speed_px, direction))
        for direction, tilt in conditions
    ]
    displays = [with_polarity(render(uniform(0.2), [bar], 128, 18, {}), inverted) for bar in bars]
    truth = torch.tensor([bar.velocity_px for bar in bars])
    errors = {}
    for label, lesions in (("selection", []), ("uniform weights", ["selection_to_output"])):
        model = bench.load("nowlan1993", lesions=lesions)
        # The strongest direction: uniform weights also let the blank places vote for standstill.
        moving = _watch(model, displays)[0][:, -1, 1:]
        winners = moving.unflatten(1, (-1, _space(model).directions)).sum(1).argmax(1) + 1
        errors[label] = angle_error_deg(_space(model).preferred[winners].T, truth.T)
    right = {label: float((degrees <= 22.5).float().mean()) for label, degrees in errors.items()}
    checks = [
        Check("share of bars seen in their true direction", right["selection"], ">=", 0.9),
        control("uniform weights: share lost", right["selection"] - right["uniform weights"], ">=", 0.25),
    ]

    def draw() -> Figure:
        figure, (axes,) = new_figure(1, 3, 3.0, 3.0)
        selection = bench.load("nowlan1993")(displays[1].frames[None], record=["selection"]).activity[
            "selection"
        ]
        unit = _space(model).encode(truth[1]).argmax()
        show(axes[0], displays[1].frames[-2, 0], "a bar that moves right", cmap="gray", vmin=0, vmax=1)
        show(axes[1], selection.values[0, -1, unit], "selection for its velocity", cmap="magma")
        axes[2].bar(list(right), list(right.values()))
        axes[2].set(ylabel="share in the true direction", ylim=(0, 1))
        return figure

    return checks, draw


def crossing(bench: Bench, speed_px: float = 1.25, inverted: bool = False) -> Outcome:
    model, frames = bench.load("nowlan1993"), round(110 / speed_px)

    def two_squares(opacity: float, miss_px: float) -> Stimulus:
        layers = [
            Layer("back", rectangle(16, 16), uniform(0.9), polar(speed_px, 0), (0, -miss_px / 2)),
            Layer("front", rectangle(14, 20), uniform(0.55), polar(speed_px, 180), (0, miss_px / 2), opacity),
        ]
        return with_polarity(render(uniform(0.15), layers, 144, frames, {}), inverted)

    displays = {
        "opaque": two_squares(1, 4),
        "transparent": two_squares(0.5, 4),
        "passing clear": two_squares(1, 70),
    }
    desired = _space(model).encode(torch.tensor(list(displays["opaque"].velocities.values()))).sum(0)
    deviations = 100 * (_watch(model, list(displays.values()))[0] - desired).abs().mean(2)
    apart_px = 2 * speed_px * (torch.arange(frames - 1) - (frames - 1) / 2)
    settled = torch.arange(frames - 1) >= _SETTLED_FROM
    # An error of 2.5% is the paper's bound for new sequences; one lost object adds 3%.
    clear = settled & ((apart_px < -40) | (apart_px > 60))
    checks = []
    for name, curve in zip(displays, deviations, strict=True):
        if name == "passing clear":
            checks.append(
                control("no crossing: largest deviation (%)", float(curve[settled].max()), "<", 2.5)
            )
            continue
        raised_px = 2 * speed_px * int((curve[settled] >= 2.5).sum())
        checks.append(
            Check(f"{name}: largest deviation before and after (%)", float(curve[clear].max()), "<", 2.5)
        )
        checks.append(Check(f"{name}: time above 2.5%, over the time of overlap", raised_px / 30, "<=", 1.5))

    def draw() -> Figure:
        figure, ((axes,),) = new_figure(1, 1, 6, 3)
        for name, curve in zip(displays, deviations, strict=True):
            axes.plot(apart_px[settled].numpy(), curve[settled].numpy(), label=name)
        axes.axvspan(-15, 15, color="0.9")
        axes.set(
            xlabel="distance past each other (px); they overlap in the grey",
            ylabel="mean deviation (%)",
            ylim=0,
        )
        axes.legend()
        return figure

    return checks, draw
