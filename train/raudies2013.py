"""Search the whole-frame read-out of both Raudies & Neumann models with CMA-ES.

    python train/raudies2013.py

The circuits watch each randomised display once, under a random viewing condition, and all candidates read the same
activity. It prints the constants to copy into the configs, and their score on as many other displays.
"""

from dataclasses import dataclass

import numpy as np
import torch
from calibrate import SEED, constants_at, new_search
from torch import Tensor

from neuromotion import load, stimuli
from neuromotion.circuit import Model
from neuromotion.circuit.motion_range import at_any_speed
from neuromotion.experiments.raudies2013.biases import expected_bias, separations_read
from neuromotion.experiments.raudies2013.showing import MOTION, NOT_FOR_STEREO, STEREO, activity, readout_of

DISPLAYS = 100
RANGES = {  # for motion, and for stereo
    "whole_field_share": ([0.04, 0.1], [0.06, 0.1]),
    "blob_sigma_channels": ([0.95, 1.15], [1.0, 1.6]),
    "least_gap_channels": ([0.6, 1.3], [1.5, 2.8]),
    "repulsion": ([0.2, 1.2], [0.2, 0.8]),
    "repulsion_sigma_channels": ([2.0, 4.0], [4.0, 7.0]),
}


@dataclass(frozen=True)
class Trial:
    population: Tensor
    separation: float
    """0 for a single layer."""


def watch(model: Model, seed: int) -> Trial:
    rng = np.random.default_rng(seed)
    conditions = list(stimuli.VIEWING_CONDITIONS)
    if is_stereo := model.circuit.is_binocular:
        separation, nearer = int(rng.choice([0, 1, 2, 2, 3, 3, 4, 6, 8, 10, 12])), int(rng.integers(-8, -2))
        conditions = [name for name in conditions if name not in NOT_FOR_STEREO]
        display = stimuli.random_dot_stereogram(
            disparities_px=[nearer, nearer + separation], density=rng.uniform(0.15, 0.5), seed=seed
        )
    else:
        separation = int(rng.choice([0, 0, 20, 30, 30, 40, 50, 60, 75, 90, 120, 150]))
        display = stimuli.random_dots(
            directions_deg=[0, separation],
            density=rng.uniform(0.06, 0.25),
            diameter_px=rng.uniform(3, 7),
            speed_px=rng.uniform(2, 5.4) if separation else 5.4 ** rng.random(),  # slow ones are broadest
            rotation_deg=rng.uniform(0, 360),
            frames=int(rng.integers(4, 7)),
            seed=seed,
        )
    display = stimuli.view(display, rng.choice(conditions))
    population = activity(model, [display]).mean((2, 3), keepdim=True)
    return Trial(population, separation * display.zoom if is_stereo else separation)


def misses(model: Model, trials: list[Trial]) -> np.ndarray:
    """Each bias's distance from the middle of its bounds, where 1 is a bound; 2 more for a false layer."""
    population = torch.cat([trial.population for trial in trials])
    counts = readout_of(model).whole_field(population).isfinite().sum(1).tolist()
    unit, distances = "px" if model.circuit.is_binocular else "degrees", []
    for trial, read, count in zip(trials, separations_read(model, population).tolist(), counts, strict=True):
        effect, low, high = expected_bias(trial.separation, unit)
        bias = read - trial.separation
        distance = 2.0 * (bias > 0) if effect == "attraction" else abs(2 * bias - low - high) / (high - low)
        distances.append(distance + 2 * (count > 1 + (trial.separation > 0)))
    return np.array(distances)


def calibrate(model: Model) -> None:
    trials = [watch(model, SEED + n) for n in range(2 * DISPLAYS)]
    ranges = {name: spans[model.circuit.is_binocular] for name, spans in RANGES.items()}

    def loss(position: np.ndarray) -> float:
        vars(readout_of(model)).update(constants_at(position, ranges))
        return float(np.log1p(misses(model, trials[:DISPLAYS]) ** 4).mean())

    search = new_search({"constants": ranges, "step": 0.2, "population": None})
    loss(best := search.optimize(loss, iterations=30).result.xfavorite)
    for name, value in constants_at(best, ranges).items():
        print(f"  readouts.layers.{name}={value:.3g}")
    print(f"  {np.mean(misses(model, trials[DISPLAYS:]) <= 1):.0%} of other single trials are within bounds")


if __name__ == "__main__":
    with torch.no_grad(), at_any_speed():
        for name, *overrides in ((MOTION,), (STEREO, "min_disparity=-16", "max_disparity=16")):
            print(name)
            calibrate(load(name, *overrides))
