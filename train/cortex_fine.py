"""Fit the constants of cortex's fine cells to generated scenes: by CMA-ES for the flow, then by Adam for the confidence.

    python train/cortex_fine.py

It resumes from outputs/calibration/, and prints the constants to copy into the model's config.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from calibrate import SEED, minimise
from torch import Tensor

from neuromotion import Model, load, stimuli
from neuromotion.areas import SteeredCells
from neuromotion.circuit.wiring import FRAME
from neuromotion.ops import resample
from neuromotion.stimuli.worlds.clips import draw_clip

SCENES, SCENES_AT_ONCE, SIZE_PX = 120, 30, 144
COVERAGE = 0.9
RANGES = {
    "reach_widths": [0.3, 2.0],  # no further than to the next channel
    "inertia": [0.01, 0.5],
    "vote_evidence": [0.3, 30],
    "fill_above": [0.08, 0.35],
    "rival_handicap": [0.005, 0.1],
    "rival_sigma_cells": [0.8, 3],
    "link_gain": [0.07, 0.7],
    "coarse_link_gain": [0.05, 0.5],
    "link_contrast": [0.008, 0.1],
    "vote_contrast": [0.03, 0.3],
    "return_tolerance_cells": [0.4, 4],
}


@dataclass(frozen=True)
class Scene:
    frames: list[Tensor]
    steering: Tensor
    truth: Tensor
    shown: Tensor
    """0..1 at each pixel: how well it shows its motion."""


def draw_scene(model: Model, index: int) -> Scene:
    """Those of the world, and cluttered ones, which look more like footage, take turns."""
    if index % 2:
        display, shown = (
            stimuli.cluttered_scene(seed=SEED + index, size_px=SIZE_PX, speed_px=8),
            torch.ones(SIZE_PX, SIZE_PX),
        )
    else:
        display = stimuli.world(seed=SEED + index, size_px=SIZE_PX, frames=2, transparency=False)
        clip = draw_clip(np.random.default_rng(SEED + index), SIZE_PX, 2, transparency=False)
        shown = (3 * clip.visibility()[0].sum(0)).clamp(max=1)
    loop, (earlier, later) = model.circuit.part_for(["mt"]), display.frames[:, None]
    populations, _ = loop({FRAME: later}, loop.start({FRAME: earlier}), model.first_iterations, ["v1"])
    return Scene([earlier, later], populations["v1"], display.flow[0], shown)


def errors_px(cells: SteeredCells, scene: Scene) -> tuple[Tensor, Tensor]:
    """At each pixel, with the reasons for doubt."""
    flow, doubts = cells.flow_and_doubts(scene.frames, scene.steering)
    return (flow[0] - scene.truth).norm(dim=0), doubts


def doubt_gains(cells: SteeredCells, scenes: list[Scene]) -> list[float]:
    """A quantile regression, on logarithms, so that small radii count as much as large ones."""
    pairs = [errors_px(cells, scene) for scene in scenes]
    errors = torch.cat([x[2::5, 2::5].flatten() for x, _ in pairs]) + 1e-3
    doubts = torch.cat([resample(x, (SIZE_PX,) * 2)[0, :, 2::5, 2::5].flatten(1).T for _, x in pairs])
    with torch.enable_grad():
        log_gains = torch.full(doubts.shape[1:], -2.0, requires_grad=True)
        optimiser = torch.optim.Adam([log_gains], 0.05)
        for _ in range(400):
            excess = (errors / (doubts @ log_gains.exp())).log()
            optimiser.zero_grad()
            torch.maximum(COVERAGE * excess, (COVERAGE - 1) * excess).mean().backward()
            optimiser.step()
    return [float(f"{x:.3g}") for x in log_gains.exp().tolist()]


@torch.no_grad()
def main() -> None:
    model = load("cortex")
    space, scenes = model.circuit.area("v1").space, [draw_scene(model, index) for index in range(SCENES)]

    def loss(constants: dict[str, float], generation: int) -> float:
        """The root, so that a few wild pixels do not decide."""
        cells = SteeredCells(space, **constants)  # type: ignore[arg-type]
        chosen = [scenes[n] for n in np.random.default_rng(generation).permutation(SCENES)[:SCENES_AT_ONCE]]
        return float(
            np.mean([(x.shown * errors_px(cells, x)[0].sqrt()).sum() / (x.shown.sum() + 1) for x in chosen])
        )

    start = {name: SteeredCells.declared_fields[name].default for name in RANGES}  # type: ignore[attr-defined]
    recipe = {"constants": RANGES, "start": start, "population": 10}
    best = minimise(loss, recipe, Path("outputs/calibration/cortex_fine.pickle"), generations=20)
    print(*(f"{name}: {x:.3g}" for name, x in best.items()), sep="\n")
    print("doubt_gains:", doubt_gains(SteeredCells(space, **best), scenes))  # type: ignore[arg-type]


if __name__ == "__main__":
    main()
