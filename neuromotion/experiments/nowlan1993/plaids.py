"""Coherent and transparent plaids, which the training never shows."""

from typing import Any

import torch
import torch.nn.functional as F
from matplotlib.figure import Figure
from torch import Tensor

from neuromotion import stimuli
from neuromotion.experiments.claims import Bench, Check, Outcome, control
from neuromotion.measures.fields import angle_error_deg
from neuromotion.report.plots import new_figure, show


def plaids(bench: Bench, **display: Any) -> Outcome:
    model = bench.load("nowlan1993")
    preferred = model.circuit.area("output").space.preferred
    luminances = torch.linspace(0, 0.9, 7 if bench.quick else 13)
    displays = [stimuli.plaid(intersection_luminance=float(luminance), **display) for luminance in luminances]
    activity = model(
        torch.stack([plaid.frames for plaid in displays]), record=["output", "selection"]
    ).activity
    outputs = activity["output"].values[:, -6:].mean(1).flatten(1)
    aligned = {
        name: angle_error_deg(preferred.T, velocity) < 22.5
        for name, velocity in displays[0].velocities.items()
    }
    pattern, first, second = (outputs[:, aligned[name]].sum(1) for name in ("pattern", "first", "second"))
    components = first.minimum(second)
    # Intersections as bright as the bars make an opaque lattice.
    opaque = int((luminances - displays[0].parameters["bar_luminance"]).abs().argmin())
    split = (components > pattern) & (components >= 0.4)

    selection = activity["selection"].values[opaque, -1, (outputs[opaque] * aligned["pattern"]).argmax()]
    crossings = displays[opaque].masks["intersections"][-2].float()
    checks = [
        Check("opaque plaid: activity in the pattern direction", float(pattern[opaque]), ">=", 0.5),
        Check(
            "opaque plaid: selection on the intersections, over chance",
            _preference(selection, crossings),
            ">=",
            1.5,
        ),
        Check(
            "range of luminances that give both components", float(split.sum() * luminances[1]), ">=", 0.15
        ),
        control(
            "opaque plaid: activity in a component direction",
            float(first.maximum(second)[opaque]),
            "<=",
            0.25,
        ),
    ]

    def draw() -> Figure:
        figure, (axes,) = new_figure(1, 3, 3.3, 3.0)
        show(axes[0], displays[opaque].frames[-2, 0], "the opaque plaid", cmap="gray", vmin=0, vmax=1)
        show(axes[1], selection, "selection for the pattern's velocity", cmap="magma")
        axes[2].plot(luminances.numpy(), pattern.numpy(), ".-", label="pattern")
        axes[2].plot(luminances.numpy(), components.numpy(), ".-", label="weaker component")
        axes[2].set(xlabel="luminance of the intersections", ylabel="output", ylim=0)
        axes[2].legend()
        return figure

    return checks, draw


def _preference(selection: Tensor, mask: Tensor) -> float:
    """How much more of `mask` (H, W) the selected pools see than the average pool."""
    shares = F.adaptive_avg_pool2d(mask[None], (selection.shape[0], selection.shape[1]))[0]
    return float((selection * shares).sum() / shares.mean())
