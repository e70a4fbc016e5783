"""Textured scenes, most after Beck, Ognibeni & Neumann (2008).

All take a `seed`; `noise`, the standard deviation of the camera's noise; `size_px` and `frames`.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import torch

from neuromotion.errors import require_positive
from neuromotion.ops import blur
from neuromotion.stimuli.rendering import Layer, Stimulus, redrawable, render, with_noise
from neuromotion.stimuli.shapes import Field, everywhere, polar, rectangle
from neuromotion.stimuli.textures import PHOTOGRAPHS, texture, uniform


def _scene(layers: list[Layer], rng: np.random.Generator, parameters: dict[str, Any]) -> Stimulus:
    display = render(uniform(0.5), layers, parameters["size_px"], parameters["frames"], parameters)
    return with_noise(display, parameters["noise"], rng)


@redrawable
def moving_boxes(
    *, camouflaged: bool = False, seed: int = 0, noise: float = 0.0, size_px: int = 280, frames: int = 5
) -> Stimulus:
    """Five boxes on a moving background; "box 5" covers a corner of "box 4" (Fig. 8).

    If `camouflaged`, everything has the same random texture, so that only motion shows the boxes.
    """
    parameters = dict(locals())
    rng = np.random.default_rng(seed)
    kinds = ["dots"] * 6 if camouflaged else ["gravel", "grass", "dots", "gravel", "dots", "grass"]
    means = [0.5] * 6 if camouflaged else [0.45, 0.7, 0.25, 0.75, 0.2, 0.7]
    paints = [texture(kind, mean, 0.12, rng, zoom=1.3) for kind, mean in zip(kinds, means, strict=True)]
    layers = [Layer("background", everywhere, paints[0], (-1.0, 0.0))]
    centres = np.array([(-0.3, -0.3), (0.02, -0.28), (0.32, -0.25), (-0.12, 0.16), (0.02, 0.27)]) * size_px
    for index, (centre, heading_deg) in enumerate(
        zip(centres, 72 * rng.permutation(5) + rng.uniform(0, 72), strict=True), 1
    ):
        if index == 5:
            heading_deg = np.degrees(
                np.arctan2(-layers[-1].velocity_px[1], layers[-1].velocity_px[0])
            ) + rng.uniform(100, 260)
        u, v = polar(rng.uniform(2.5, 4.5), heading_deg)
        sides = size_px * rng.uniform(0.17, 0.21, 2) * (1.25 if index > 3 else 1)
        layers.append(Layer(f"box {index}", rectangle(*sides), paints[index], (u - 1, v), tuple(centre)))
    return _scene(layers, rng, parameters)


@redrawable
def forward_flight(
    *,
    with_object: bool = True,
    expansion: float = 0.03,
    pan_px: float = 0.0,
    seed: int = 0,
    noise: float = 0.0,
    size_px: int = 240,
    frames: int = 5,
) -> Stimulus:
    """A background that grows by a share `expansion` on each frame, and a box that moves by itself (Fig. 9)."""
    parameters = dict(locals())
    rng = np.random.default_rng(seed)
    layers = [
        Layer(
            "background", everywhere, texture("gravel", 0.45, 0.15, rng), (pan_px, 0.0), expansion=expansion
        )
    ]
    if with_object:
        shape, paint = rectangle(0.25 * size_px, 0.2 * size_px), texture("grass", 0.6, 0.15, rng)
        layers.append(Layer("box", shape, paint, (4.0, 0.0), (-0.15 * size_px, 0.15 * size_px)))
    return _scene(layers, rng, parameters)


@redrawable
def window(
    *, seed: int = 0, noise: float = 0.0, size_px: int = 240, frames: int = 5, speed_px: float = 3.0
) -> Stimulus:
    """A "view" that moves left behind a hole in a still "wall" (Fig. 10)."""
    parameters = dict(locals())
    rng = np.random.default_rng(seed)
    hole = rectangle(0.5 * size_px, 0.4 * size_px)
    layers = [
        Layer("view", everywhere, texture("grass", 0.6, 0.15, rng), (-speed_px, 0.0)),
        Layer("wall", lambda x, y: -hole(x, y), texture("gravel", 0.35, 0.12, rng)),
    ]
    return _scene(layers, rng, parameters)


@redrawable
def rotating_bar(
    *, spin_deg: float = 4.0, seed: int = 0, noise: float = 0.0, size_px: int = 240, frames: int = 5
) -> Stimulus:
    """A textured bar that turns about its centre by `spin_deg` on each frame (Fig. 11)."""
    parameters = dict(locals())
    rng = np.random.default_rng(seed)
    background = Layer("background", everywhere, texture("gravel", 0.35, 0.12, rng))
    bar = Layer(
        "bar", rectangle(0.7 * size_px, 0.18 * size_px, rng.uniform(0, 180)), texture("grass", 0.7, 0.12, rng)
    )
    return _scene([background, replace(bar, spin_deg=spin_deg)], rng, parameters)


@redrawable
def kinetic_square(
    *,
    side_px: float = 56,
    speed_px: float = 2.0,
    rotation_deg: float = 0,
    seed: int = 0,
    noise: float = 0.0,
    size_px: int = 128,
    frames: int = 6,
) -> Stimulus:
    """A square of dots that moves right over still dots: no single frame shows it."""
    parameters = dict(locals())
    rng = np.random.default_rng(seed)
    ground, paint = (texture("dots", 0.5, 0.18, rng) for _ in range(2))
    shape = Layer("shape", rectangle(side_px, side_px, rotation_deg), paint, polar(speed_px, rotation_deg))
    return _scene([Layer("ground", everywhere, ground), shape], rng, parameters)


@redrawable
def layered_scene(
    *,
    objects: int = 3,
    speed_px: float = 4.0,
    seed: int = 0,
    noise: float = 0.005,
    size_px: int = 96,
    frames: int = 2,
) -> Stimulus:
    """Photographs on a background and on random rectangles, which all move at up to `speed_px`, turn and grow."""
    parameters = dict(locals())
    rng = np.random.default_rng(seed)
    layers = []
    for index in range(objects + 1):
        paint = texture(
            str(rng.choice(PHOTOGRAPHS)),
            rng.uniform(0.3, 0.7),
            rng.uniform(0.04, 0.2),
            rng,
            rng.uniform(1, 2.5),
        )
        width_px, height_px = size_px * rng.uniform(0.2, 0.6, 2)
        shape = rectangle(width_px, height_px, rng.uniform(0, 90)) if index else everywhere
        velocity, centre = (
            polar(speed_px * rng.random(), rng.uniform(0, 360)),
            size_px * rng.uniform(-0.4, 0.4, 2),
        )
        motion = {"spin_deg": rng.normal(0, 0.4), "expansion": rng.normal(0, 0.007)}
        layers.append(Layer(f"layer {index}", shape, paint, velocity, tuple(centre), **motion))
    return _scene(layers, rng, parameters)


@redrawable
def cluttered_scene(
    *, objects: int = 8, speed_px: float = 12.0, seed: int = 0, size_px: int = 192, frames: int = 2
) -> Stimulus:
    """As `layered_scene`, with the troubles of real footage.

    The camera moves, objects are slim or faint, and the frames are blurred, noisy, and differ in exposure.
    Each scene draws its own top speed, from a quarter of `speed_px` up.
    """
    parameters = dict(locals())
    require_positive(speed_px=speed_px)
    rng = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return float(low * (high / low) ** rng.random())

    def photograph(mean: float, zoom: float) -> Field:
        return texture(str(rng.choice(PHOTOGRAPHS)), mean, between(0.015, 0.12), rng, zoom)

    def paint() -> Field:
        fine, coarse = photograph(rng.uniform(0.2, 0.75), between(0.8, 2)), photograph(0.5, between(2, 6))
        return lambda x, y: fine(x, y) + coarse(x, y) - 0.5

    top_px = speed_px * between(0.25, 1)
    camera = np.array(polar(0.6 * top_px * rng.random(), rng.uniform(0, 360)))
    layers = []
    for index in range(objects + 1):
        sides_px = size_px * between(0.04, 0.7), size_px * between(0.15, 0.7)
        u, v = camera + polar(0.4 * top_px * rng.random(), rng.uniform(0, 360))
        spin, expansion = rng.normal(0, 0.25 * top_px / size_px, 2)
        shape = rectangle(*sides_px, rng.uniform(0, 180)) if index else everywhere
        centre = tuple(size_px * rng.uniform(-0.45, 0.45, 2))
        motion = {"spin_deg": float(np.degrees(spin)), "expansion": float(expansion)}
        layers.append(Layer(f"layer {index}", shape, paint(), (u, v), centre, **motion))
    display = render(uniform(0.5), layers, size_px, frames, parameters)
    exposure = torch.from_numpy(rng.normal(1, 0.015, (frames, 1, 1, 1))).float()
    filmed = replace(display, frames=blur(exposure * display.frames, rng.uniform(0.2, 0.8)))
    return with_noise(filmed, between(0.001, 0.006), rng)
