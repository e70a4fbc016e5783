"""Search the constants of beck2010_paper by gradient descent, on randomised displays under random viewing conditions.

    python train/beck2010.py

What comes before the V1-MT loop is computed once for each display, the loop runs for all lesions at once, and the
claims' shares are softened and read on MT's grid. It begins at the shipped constants, and prints
those to copy into the config.
"""

import argparse
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import torch
from calibrate import SEED
from torch import Tensor

import neuromotion as nm
from neuromotion import stimuli
from neuromotion.experiments.beck2010.chopsticks import regions
from neuromotion.ops import pool, resample
from neuromotion.ops.grids import pooling_matrix
from neuromotion.stimuli.shapes import polar

CONSTANTS = {  # lowest, first, highest; a connection's is its gain
    "t_junctions.sigma_px": (2.5, 3.15, 9),
    "x_junctions.threshold": (0.6, 0.705, 2),
    "v1_complex.semisaturation": (0.001, 0.001, 300),
    "v1_endstop.semisaturation": (1e-3, 0.0144, 3),
    "v1_endstop.threshold": (0.001, 0.0247, 0.1),
    "mt.sigma_cells": (2, 5.3, 7),
    "mt.sigma_directions": (0.3, 0.689, 0.9),
    "mt.semisaturation": (0.001, 24.8, 3000),
    "mt_contrast.sigma_cells": (0.4, 3.76, 4),
    "mt_contrast.surround_sigma_cells": (2, 20, 20),
    "mt_contrast.surround_gain": (3, 279, 1e5),
    "mt_contrast.inhibition": (1e-4, 0.00017, 10),
    "x_junctions_to_junctions": (0.0025, 0.008, 0.05),  # below this, X-junctions stop mattering
    "endstop_to_v1_complex": (0.1, 4.54, 30),
    "junctions_to_v1_complex": (1, 381, 2e4),
    "junctions_to_v1_endstop": (3, 42.8, 300),
    "v1_endstop_to_mt": (2, 14.4, 500),
    "v2_bipole_to_mt": (1, 275, 1000),
    "mt_contrast_to_mt": (1e-5, 0.0045, 10),
    "mt_feedback_to_v1_complex": (0.5, 42.7, 2000),
    "mt_feedback_to_v1_endstop": (0.03, 20.4, 300),
    "barber pole's G": (1, 12.5, 1000),
    "barber pole's H": (1e-4, 9.06, 30),
}
CONDITIONS = [
    "inverted",
    "faint",
    "noise_1",
    "noise_2",
    "blurred",
    "jpeg",
    "photograph",
    "turned",
    "mirrored",
]
APERTURES: list[tuple[dict[str, Any], int]] = [
    ({}, -45),
    ({"occluders": "sides"}, 0),
    ({"width_px": 110, "height_px": 40}, 0),
]
DISPLAYS = 30
Constants = dict[str, Tensor]
"""Each is (lesions, 1, 1, 1)."""


@dataclass
class Seen:
    """A display, what reaches the loop from it, and the regions that the claims read, on MT's grid."""

    display: stimuli.Stimulus
    inputs: dict[str, Tensor]
    regions: dict[str, Tensor]

    def angles_deg(self, flows: Tensor, direction_deg: float) -> Tensor:
        u, v = polar(1, self.display.on_screen_deg(direction_deg))
        across, along = v * flows[:, 0] - u * flows[:, 1], u * flows[:, 0] + v * flows[:, 1]
        return torch.atan2(across, along - 1e-9).abs().rad2deg()

    def mean_angle_deg(self, flows: Tensor, direction_deg: float, region: str = "") -> Tensor:
        return self.angles_deg((flows * self.regions.get(region, 1)).sum((2, 3)), direction_deg)

    def histogram(self, flows: Tensor) -> Tensor:
        """(lesions, 8), from the upright drawing's rightward anticlockwise."""
        sums = flows[:, [2 + round(self.display.on_screen_deg(45 * n) / 45) % 8 for n in range(8)]].sum(
            (2, 3)
        )
        return sums / sums.sum(1, keepdim=True)

    def share(self, flows: Tensor, leftward_deg: float = 180, rightward_deg: float = 0) -> Tensor:
        """Of the worse bar that moves this way; the long tail gives the search a slope."""
        shares = []
        for name, direction_deg in (("leftward", leftward_deg), ("rightward", rightward_deg)):
            excess = (22.5 - self.angles_deg(flows, direction_deg)) / 7
            shares.append(
                ((0.5 + 0.55 * excess / (1 + excess.square()).sqrt()) * self.regions[name]).sum((1, 2))
            )
        return torch.minimum(*shares)


def _pooling(length: int, sigmas: Tensor, stride: int = 1) -> Tensor:
    return pooling_matrix(length, sigmas.flatten()[0], stride, sigmas)  # type: ignore[arg-type]


def _pooled(x: Tensor, weights: Tensor) -> Tensor:
    return weights @ (x @ weights.T)


class Objective:
    """Each goal gives, its shortfalls on one random display."""

    def __init__(self, model: str) -> None:
        unblurred = "areas.t_junctions.sigma_px=2", "areas.x_junctions.threshold=0"
        self.model = nm.load(model, "first_iterations=1", *unblurred)
        self.space = self.model.circuit.area("mt").space
        self.see = cache(self._see)

    @torch.no_grad()
    def _see(self, kind: str, number: int) -> Seen:
        rng = np.random.default_rng([SEED, number])
        common: dict[str, Any] = {"frames": 2, "speed_px": rng.uniform(1.8, 4.2)}
        scale, tilt_deg = rng.uniform(0.75, 1.25), rng.uniform(40, 50)
        if kind == "bar":
            display = stimuli.tilted_bar(length_px=rng.uniform(160, 190), size_px=156, **common)
        elif kind == "barber":
            display = stimuli.barber_pole(scale=scale, size_px=144, **APERTURES[number % 3][0], **common)
        else:
            display = stimuli.chopsticks(
                occluded=kind == "occluded", scale=scale, tilt_deg=tilt_deg, size_px=120, **common
            )
        display = stimuli.view(display, rng.choice(CONDITIONS))
        found: dict[str, Tensor] = {}
        self.model(display.frames[None], observe=found.update)
        inputs = {name: found[name] for name in ("v1_input", "endstop_detector")}
        for name in ("endstop", "v2_bipole", "t_junctions", "x_junctions"):
            inputs[name] = resample(found[name].sum(1, keepdim=True), found["v1_input"].shape[-2:])
        masks = regions(display) if "leftward" in display.masks else {}
        weights = {name: pool(mask[None, None].float(), 2, 6)[0, 0] for name, mask in masks.items()}
        return Seen(display, inputs, {name: x / x.sum() for name, x in weights.items()})

    def flows(self, k: Constants, seen: Seen, steps: int = 7) -> list[Tensor]:
        """After each iteration of A5-A15, for each lesion: MT's weighted velocity, then its eight directions."""
        x, count = seen.inputs, len(k["mt.sigma_cells"])
        cells = x["v1_input"].shape[-1]
        t_blur = _pooling(cells, (k["t_junctions.sigma_px"] ** 2 - 4).sqrt() / 3)
        field = _pooling(cells, k["mt.sigma_cells"], 2)
        near, far = (
            _pooling(cells // 2, k[f"mt_contrast.{name}"]) for name in ("sigma_cells", "surround_sigma_cells")
        )
        smoothing = torch.kron(*self.space.gaussian((0.5, k["mt.sigma_directions"].flatten()[0])))  # type: ignore[arg-type]
        by_direction = torch.kron(torch.ones(6, 6), torch.eye(8))
        rivals = by_direction + torch.kron(*self.space.gaussian((0, 1.0)))
        crossings = k["x_junctions_to_junctions"] * (x["x_junctions"] - k["x_junctions.threshold"]).relu()
        tonic = k["junctions"] * (_pooled(x["t_junctions"], t_blur) + crossings)
        tonic_1d, tonic_2d = k["junctions_to_v1_complex"] * tonic, (k["junctions_to_v1_endstop"] * tonic) ** 2
        ends, form = 1 + k["endstop_to_v1_complex"] * x["endstop"], 1 + k["v2_bipole_to_mt"] * x["v2_bipole"]
        edges, tips = (x[name].unflatten(1, (6, 8)) for name in ("v1_input", "endstop_detector"))
        tips, weight = tips.square(), k["v1_endstop_to_mt"] * form
        feedback, contrast, flows = torch.zeros(count, 8, cells, cells), torch.zeros(()), []
        for _ in range(steps):
            gain = ends + k["mt_feedback_to_v1_complex"] * feedback
            v1 = torch.addcmul(tonic_1d[:, None], edges, gain[:, None]).square().flatten(1, 2)
            v1 = v1 * (form / (k["v1_complex.semisaturation"] + v1.sum(1, keepdim=True)))
            gain = (1 + k["mt_feedback_to_v1_endstop"] * feedback).square()
            stopped = torch.addcmul(tonic_2d[:, None], tips, gain[:, None]).flatten(1, 2)
            stopped = stopped / (k["v1_endstop.semisaturation"] + stopped.sum(1, keepdim=True))
            v1 = v1.addcmul((stopped - k["v1_endstop.threshold"]).relu(), weight)
            mt = _pooled(v1, field) * (1 + k["mt_contrast_to_mt"] * contrast)
            mt = (smoothing @ mt.flatten(2)).view_as(mt).square()
            mt = mt / (k["mt.semisaturation"] + mt.sum(1, keepdim=True))
            directions = mt.unflatten(1, (6, 8)).sum(1)
            flow = (self.space.preferred.T @ mt.flatten(2)).unflatten(2, mt.shape[2:])
            flows.append(torch.cat([flow, directions], 1))
            feedback = resample(directions, (cells, cells))
            centre = 10 * _pooled(mt.square(), near)
            opposed = _pooled(centre, far).unflatten(1, (6, 8)).roll(4, 2).flatten(1, 2)
            contrast = centre * (1 + k["mt_contrast.surround_gain"] * opposed)
            contrast = contrast / (
                0.08 + k["mt_contrast.inhibition"] * (rivals @ contrast.flatten(2)).view_as(mt)
            )
        return flows

    def visible(self, k: Constants, number: int) -> list[Tensor]:
        seen = self.see("visible", number)
        cuts = ({name: 0} for name in ("mt_contrast_to_mt", "x_junctions_to_junctions", "v2_bipole_to_mt"))
        first, *_, last = self.flows(_lesioned(k, {}, *cuts), seen)
        intact, no_contrast, no_x, no_form = seen.share(last)
        normal_deg = seen.mean_angle_deg(first, 45, "rightward middle").maximum(
            seen.mean_angle_deg(first, 135, "leftward middle")
        )
        upward = seen.histogram(last)[:, 2]
        crossing_deg = seen.mean_angle_deg(first, 90, "crossing")
        return [
            2 * (0.95 - intact),
            (normal_deg[0] - 17) / 20,
            (crossing_deg[0] - 17) / 20,
            no_contrast - 0.45,
            (no_x - intact + 0.25) / 2,
            0.08 + upward[0] - upward[2],
            (no_form - 0.45) / 2,
        ]

    def occluded(self, k: Constants, number: int) -> list[Tensor]:
        seen = self.see("occluded", number)
        last = self.flows(
            _lesioned(k, {}, {"junctions": 0.2}, {"v2_bipole_to_mt": 0}, {"mt_contrast_to_mt": 0}), seen
        )[-1]
        upward, histogram = seen.share(last, 90, 90), seen.histogram(last)
        change = (histogram[0] - histogram[3]).abs().max()
        return [
            2 * (0.95 - upward[0]),
            0.95 - seen.share(last)[1],
            (upward[2] - 0.45) / 2,
            3 * (change - 0.03),
            2 * (0.57 - histogram[0, 2]),
        ]

    def barber(self, k: Constants, number: int) -> list[Tensor]:
        row = {"v1_endstop_to_mt": k["barber pole's G"], "mt_contrast.inhibition": k["barber pole's H"]}
        pole, direction_deg = self.see("barber", number), APERTURES[number % 3][1]
        first, *_, last = self.flows(_lesioned(k | row, {}), pole)
        histogram, own = pole.histogram(last)[0], direction_deg // 45 % 8
        lead = histogram[own] - histogram[torch.arange(8) != own].max()
        return [
            2 * (0.06 - lead),
            (pole.mean_angle_deg(last, direction_deg)[0] - 9) / 30,
            (pole.mean_angle_deg(first, -45)[0] - 15) / 45,
        ]

    def bar(self, k: Constants, number: int) -> list[Tensor]:
        bar = self.see("bar", number % 6)
        cut = {"mt_feedback_to_v1_complex": 0, "mt_feedback_to_v1_endstop": 0}
        first, *_, last = (
            bar.mean_angle_deg(flows, 0) for flows in self.flows(_lesioned(k, {}, cut), bar, 14)
        )
        return [(32 - first[0]) / 45, (32 - last[1]) / 45, (last[0] - 5) / 30]


def _lesioned(k: Constants, *lesions: Mapping[str, float]) -> Constants:
    return {
        name: value * torch.tensor([lesion.get(name, 1.0) for lesion in lesions]).view(-1, 1, 1, 1)
        for name, value in (k | {"junctions": torch.ones(())}).items()
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("starts", nargs="*", help="name=value, to begin elsewhere")
    parser.add_argument("--model", default="beck2010_paper")
    parser.add_argument("--steps", type=int, default=150)
    parser.add_argument("--rate", type=float, default=0.05, help="the first step in a constant's logarithm")
    parser.add_argument("--goals", nargs="+", default=["visible", "occluded", "barber"], help="or bar")
    arguments = parser.parse_args()
    starts = {name: float(value) for name, value in (x.split("=") for x in arguments.starts)}
    low, first, high = (
        torch.tensor([(a, starts.get(key, b), c) for key, (a, b, c) in CONSTANTS.items()]).log().T
    )
    pace = ((high - low) / 5).clamp(max=1.5)  # a width moves in smaller steps than a gain
    position = torch.zeros_like(first, requires_grad=True)
    optimiser = torch.optim.Adam([position], arguments.rate, betas=(0.85, 0.97))
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, arguments.steps)
    torch.set_flush_denormal(True)
    objective, history = Objective(arguments.model), []
    for step in range(arguments.steps):
        constants = dict(zip(CONSTANTS, (first + pace * position).exp(), strict=True))
        goals = (getattr(objective, goal)(constants, step % DISPLAYS) for goal in arguments.goals)
        misses = torch.stack([x for goal in goals for x in goal]).relu()
        position.grad = torch.autograd.grad(misses.sum(), position)[0].nan_to_num(0, 0, 0)
        torch.nn.utils.clip_grad_norm_(position, 2)
        optimiser.step()
        schedule.step()
        position.data.clamp_((low - first) / pace, (high - first) / pace)
        history.append(misses.detach())
        if len(history) % 15 == 0:
            print(
                f"step {step + 1} misses by",
                *(f"{x:.2f}" for x in torch.stack(history[-15:]).mean(0)),
                flush=True,
            )
    for key, value in zip(CONSTANTS, (first + pace * position).exp().tolist(), strict=True):
        print(f"{key}={value:.3g}")
