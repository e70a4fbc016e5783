"""Short sequences of more varied targets than the paper's, seen less well."""

from dataclasses import replace

import numpy as np

from neuromotion.stimuli.rendering import Layer, Stimulus, render, with_noise
from neuromotion.stimuli.shapes import Field, polar, rectangle
from neuromotion.stimuli.targets import SLOWEST_PX
from neuromotion.stimuli.textures import PHOTOGRAPHS, texture, uniform

_SIZE_PX, _FRAMES = 64, 18
_FASTEST_PX = 2.7


def varied_targets(count: int, rng: np.random.Generator) -> Stimulus:
    """One or two rectangles of any tilt and heading, at a constant velocity; some clips are faint or noisy.

    Only the first may be longer than the frame, so two endless bars never cross.
    """
    ground = rng.uniform(0.1, 0.9)
    first_deg = 45.0 * rng.integers(8) if rng.random() < 0.6 else rng.uniform(0, 360)
    headings_deg = first_deg, first_deg + 45.0 * rng.integers(2, 7)
    layers = [_target(index, headings_deg[index], ground, rng) for index in range(count)]
    paint = uniform(ground) if rng.random() < 0.8 else _paint(ground, rng.uniform(0.01, 0.05), rng)
    return _seen_less_well(render(paint, layers, _SIZE_PX, _FRAMES), rng)


def crossing_bars(is_transparent: bool, rng: np.random.Generator) -> Stimulus:
    """Two endless bars: one rigid cross, or a filter that slides over another bar."""
    ground = rng.uniform(0.1, 0.95)
    contrast = rng.uniform(0.15, 0.6 * max(ground, 1 - ground))
    step = rng.choice([step for step in (-contrast, contrast) if 0 <= ground + step <= 1])
    first_deg = 45.0 * rng.integers(8) if rng.random() < 0.3 else rng.uniform(0, 360)
    normals_deg = first_deg, first_deg + rng.uniform(65, 125)
    normals = np.array([polar(1, deg) for deg in normals_deg])
    joint_px = np.linalg.solve(normals, 0.5 * 4 ** rng.random() * np.exp(rng.uniform(-0.2, 0.2, 2)))
    joint_px *= min(1, _FASTEST_PX / np.hypot(*joint_px))
    velocities_px = normals * (normals @ joint_px)[:, None] if is_transparent else [joint_px] * 2
    # A filter can be no more than black or white.
    least_opacity = contrast / (ground if step < 0 else 1 - ground)
    opacities = 1.0, max(rng.uniform(0.15, 0.72), least_opacity) if is_transparent else 1.0
    steps = step * (rng.uniform(0.8, 1.2) if is_transparent else 1), step / opacities[1]
    widths_px = rng.uniform(4, 14) * np.exp(rng.uniform(-0.2, 0.2, 2))
    x, y = rng.uniform(-16, 16, 2) - 0.2 * _FRAMES * joint_px
    layers = [
        Layer(
            f"bar {k + 1}" if is_transparent else "cross",
            rectangle(np.inf, widths_px[k], normals_deg[k] + 90),
            uniform(float(np.clip(ground + steps[k], 0, 1))),
            tuple(velocities_px[k]),
            (x, y),
            opacities[k],
        )
        for k in range(2)
    ]
    return _seen_less_well(render(uniform(ground), layers, _SIZE_PX, _FRAMES), rng)


def _seen_less_well(display: Stimulus, rng: np.random.Generator) -> Stimulus:
    if (flaw := rng.random()) < 0.2:
        return replace(display, frames=0.5 + rng.uniform(0.2, 0.6) * (display.frames - 0.5))
    return with_noise(display, rng.uniform(0, 0.025), rng) if flaw < 0.5 else display


def _target(index: int, heading_deg: float, ground: float, rng: np.random.Generator) -> Layer:
    contrast = rng.uniform(0.15, max(ground, 1 - ground) - 0.02)
    grey = rng.choice([grey for grey in (ground - contrast, ground + contrast) if 0 <= grey <= 1])
    tilt_deg = 45.0 * rng.integers(4) if rng.random() < 0.5 else rng.uniform(0, 180)
    kind = rng.choice(["block", "bar", "endless"], p=[0.6, 0.4, 0] if index else [0.4, 0.3, 0.3])
    sides_px = rng.uniform(8, 36), rng.uniform(8, 28)
    if kind == "bar":
        sides_px = rng.uniform(30, 70), rng.uniform(4, 14)
    if kind == "endless":  # only its motion across its length can be seen
        sides_px, tilt_deg = (np.inf, rng.uniform(4, 14)), heading_deg + 90
    is_plain = rng.random() < (0.5 if kind == "block" else 0.9)
    velocity_px = polar(SLOWEST_PX * 8 ** rng.random() ** 0.8, heading_deg)
    # It is well inside the frame towards the end of the clip, where the filters have filled.
    x, y = rng.uniform(-18, 18, 2) - 0.2 * _FRAMES * np.array(velocity_px)
    return Layer(
        f"target {index + 1}",
        rectangle(*sides_px, tilt_deg),
        uniform(grey) if is_plain else _paint(grey, rng.uniform(0.03, 0.2), rng),
        velocity_px,
        (x, y),
        opacity=1.0 if rng.random() < 0.5 else rng.uniform(0.3, 0.8),
    )


def _paint(grey: float, contrast: float, rng: np.random.Generator) -> Field:
    kind = rng.choice(["stripes", "dots", "dots", "dots", *PHOTOGRAPHS])
    return texture(str(kind), grey, contrast, rng, zoom=rng.uniform(0.8, 3))
