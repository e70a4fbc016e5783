"""Search bayerl2007's constants with CMA-ES, and print them: python train/bayerl2007.py

The junction claims pull against each other: a false junction must win without form input, and neither noise nor
what leaks from a muted junction may. Only those parts of the claims run, on new random displays in each generation.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from calibrate import SEED, Candidate, constants_at, new_search, shortfall

from neuromotion import stimuli
from neuromotion.experiments.bayerl2007.occlusion import share_apart, share_beside_junctions
from neuromotion.experiments.claims import Check
from neuromotion.measures.watching import watch
from neuromotion.stimuli import Stimulus
from neuromotion.stimuli.rendering import with_noise

RECIPE: dict[str, Any] = {
    "constants": {
        "areas.complex.semisaturation": [0.001, 0.01],
        "areas.complex.noise_weight": [1.8, 3.2],
        "areas.v1.ridge_weight": [1.15, 1.55],
        "areas.junctions.sigma_px": [3.0, 6.0],
        "areas.junctions.threshold": [0.025, 0.05],
        "connections.junctions_to_v1.gain": [80.0, 280.0],
    },
    "population": 8,
    "step": 0.2,
}
GENERATIONS, TRIALS = 10, 2
CONDITIONS = ("inverted", "faint", "noise_1", "noise_2", "blurred", "jpeg")


def draw(display: Callable[..., Stimulus], rng: np.random.Generator, **keywords: Any) -> Stimulus:
    return stimuli.view(display(speed_px=rng.uniform(1.5, 3.5), **keywords), str(rng.choice(CONDITIONS)))


def draw_trial(rng: np.random.Generator) -> tuple[Stimulus, Stimulus, Stimulus]:
    bars = stimuli.crossed_bars(
        transparent=True, width_px=rng.uniform(10, 20), speed_px=rng.uniform(1.3, 3), size_px=90, frames=8
    )
    turn = {"rotation_deg": rng.choice([0, rng.uniform(0, 90)])}
    return (
        with_noise(bars, rng.uniform(0.003, 0.02), rng),
        draw(stimuli.overlapping_squares, rng, texture="none", side_px=rng.uniform(60, 76), **turn),
        draw(stimuli.diamonds, rng, side_px=rng.uniform(46, 66), frames=6, size_px=136, **turn),
    )


def loss(bench: Candidate, trials: list[tuple[Stimulus, Stimulus, Stimulus]]) -> float:
    with_form, without = bench.load("bayerl2007"), bench.load("bayerl2004")
    checks = []
    for bars, squares, diamonds in trials:
        for measure, model, display, relation, bound in (
            (share_apart, with_form, bars, ">=", 0.7),
            (share_beside_junctions, without, squares, "<=", 0.5),
            (share_beside_junctions, with_form, diamonds, ">=", 0.8),
        ):
            checks.append(Check("", measure(watch(model, display.frames)[0], display), relation, bound))
    return float(np.mean([shortfall(check) for check in checks]))


if __name__ == "__main__":
    torch.set_grad_enabled(False)
    search, ranges = new_search(RECIPE), RECIPE["constants"]
    for generation in range(GENERATIONS):
        generator = np.random.default_rng([SEED, generation])
        drawn, positions = [draw_trial(generator) for _ in range(TRIALS)], search.ask()
        losses = [loss(Candidate(constants=constants_at(x, ranges)), drawn) for x in positions]
        search.tell(positions, losses)
        print(
            f"generation {generation + 1}: loss {np.mean(losses):.3f}, at best {min(losses):.3f}", flush=True
        )
    for name, value in constants_at(search.result.xfavorite, ranges).items():
        print(f"{name}={value:.3g}")
