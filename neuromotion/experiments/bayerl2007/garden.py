"""Fig. 8: a real scene with an occluding tree and a slanted flower bed."""

import numpy as np
import torch
from matplotlib.figure import Figure

from neuromotion.experiments import garden
from neuromotion.experiments.claims import Bench, Check, Outcome, control
from neuromotion.measures.watching import watch
from neuromotion.report.colours import flow_to_rgb
from neuromotion.report.plots import new_figure, show


def flower_garden(bench: Bench) -> Outcome:
    frames = garden.opening_frames(bench)
    model = bench.load("bayerl2004")
    flow, confidence = watch(model, frames)
    speed = flow.norm(dim=0)
    trunk, beside, outline = garden.trunk_regions()
    bed = speed[garden.BED_ROWS, garden.BED_COLUMNS].median(1).values
    rows = torch.arange(len(speed))[garden.BED_ROWS]
    pan_flow, pan_confidence = watch(model, garden.panned(frames))

    def dip(activity: torch.Tensor) -> float:
        return float(activity[outline].mean() / activity[trunk | beside].mean())

    def separation(speeds: torch.Tensor) -> float:
        return float(speeds[trunk].median() - speeds[beside].median())

    checks = [
        Check("trunk's speed over the background's (px per frame)", separation(speed), ">=", 1),
        Check("activity on the outline over that on either side", dip(confidence), "<=", 0.85),
        Check(
            "correlation of the bed's speed with nearness",
            float(np.corrcoef(rows.numpy(), bed.numpy())[0, 1]),
            ">=",
            0.8,
        ),
        control(
            "plain pan: trunk's speed over the background's", separation(pan_flow.norm(dim=0)), "<=", 0.2
        ),
        control(
            "plain pan: activity on the outline over that on either side", dip(pan_confidence), ">=", 0.9
        ),
    ]

    def draw() -> Figure:
        figure, (axes,) = new_figure(1, 4, 2.9, 2.4)
        show(axes[0], frames[-2, 0], "frame 7", cmap="gray")
        show(axes[1], flow_to_rgb(flow), "flow")
        show(axes[2], confidence, "highest activity in V1", cmap="magma")
        axes[3].plot(bed.numpy(), rows.numpy())
        axes[3].set(
            xlabel="speed of the bed (px per frame)", ylabel="row", ylim=(int(rows[-1]), int(rows[0]))
        )
        return figure

    return checks, draw
