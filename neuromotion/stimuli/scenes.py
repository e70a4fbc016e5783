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
    *,
    camouflaged: bool = False,
    seed: int = 0,
    noise: float = 0.0,
    size_px: int = 280,
    frames: int = 5,
    pan_px: float = -1.0,
) -> Stimulus:
    """Five boxes on a moving background; "box 5" covers a corner of "box 4" (Fig. 8).

    If `camouflaged`, everything has the same random texture, so that only motion shows the boxes.
    The background moves right by `pan_px`, and the boxes move relative to it.
    """
    parameters = dict(locals())
    rng = np.random.default_rng(seed)
    kinds = ["dots"] * 6 if camouflaged else ["gravel", "grass", "dots", "gravel", "dots", "grass"]
    means = [0.5] * 6 if camouflaged else [0.45, 0.7, 0.25, 0.75, 0.2, 0.7]
    paints = [texture(kind, mean, 0.12, rng, zoom=1.3) for kind, mean in zip(kinds, means, strict=True)]
    layers = [Layer("background", everywhere, paints[0], (pan_px, 0.0))]
    centres = np.array([(-0.3, -0.3), (0.02, -0.28), (0.32, -0.25), (-0.12, 0.16), (0.02, 0.27)]) * size_px
    for index, (centre, heading_deg) in enumerate(
        zip(centres, 72 * rng.permutation(5) + rng.uniform(0, 72), strict=True), 1
    ):
        if index == 5:
            heading_deg = np.degrees(
                np.arctan2(-layers[-1].velocity_px[1], layers[-1].velocity_px[0] - (pan_px + 1))
            ) + rng.uniform(100, 260)
        u, v = polar(rng.uniform(2.5, 4.5), heading_deg)
        sides = size_px * rng.uniform(0.17, 0.21, 2) * (1.25 if index > 3 else 1)
        layers.append(Layer(f"box {index}", rectangle(*sides), paints[index], (u + pan_px, v), tuple(centre)))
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
    *,
    spin_deg: float = 4.0,
    seed: int = 0,
    noise: float = 0.0,
    size_px: int = 240,
    frames: int = 5,
    width: float = 0.18,
) -> Stimulus:
    """A textured bar that turns about its centre by `spin_deg` on each frame (Fig. 11).

    Its `width` is a share of the frame's.
    """
    parameters = dict(locals())
    rng = np.random.default_rng(seed)
    background = Layer("background", everywhere, texture("gravel", 0.35, 0.12, rng))
    bar = Layer(
        "bar",
        rectangle(0.7 * size_px, width * size_px, rng.uniform(0, 180)),
        texture("grass", 0.7, 0.12, rng),
    )
    return _scene([background, replace(bar, spin_deg=spin_deg)], rng, parameters)


@redrawable
def ground_plane(
    *,
    heading_deg: float = 0.0,
    horizon: float = 0.45,
    speed_px: float = 6.0,
    seed: int = 0,
    noise: float = 0.0,
    size_px: int = 240,
    frames: int = 5,
) -> Stimulus:
    """A "box" that moves by itself while the camera travels over the ground, under a still sky.

    The camera heads forwards at 0 degrees and right at 90. The ground begins a share `horizon` down the frame, and
    moves by `speed_px` at the middle of its lower edge. Its flow has a bend at the horizon, but no step.
    """
    parameters = dict(locals())
    require_positive(**{"1 - horizon": 1 - horizon})
    rng = np.random.default_rng(seed)
    ground, paint = texture("gravel", 0.45, 0.15, rng), texture("grass", 0.6, 0.15, rng)
    shape, centre = rectangle(0.25 * size_px, 0.2 * size_px), size_px * rng.uniform(-0.2, 0.2, 2)
    box = Layer("box", shape, paint, polar(0.6 * speed_px, rng.uniform(20, 90)), tuple(centre))
    on_black, on_white = (
        render(uniform(0), [Layer("background", everywhere, uniform(grey)), box], size_px, frames, parameters)
        for grey in (0, 1)
    )
    y, x = np.indices((size_px, size_px)) - np.reshape([horizon * size_px, size_px / 2], (2, 1, 1))
    depth_px = (1 - horizon) * size_px
    forward, sideways = np.multiply.outer(polar(speed_px / depth_px, heading_deg), y.clip(0))
    times = np.arange(frames)[:, None, None] - (frames - 1) / 2
    shrink = 1 / (1 + forward / depth_px * times).clip(0.1)
    behind = torch.from_numpy(ground((x - sideways * times) * shrink, y * shrink)).float()[:, None]
    growth = 1 / (1 - forward / depth_px)
    flow = torch.from_numpy(np.stack([(x + sideways) * growth - x, y * growth - y])).float()
    display = replace(
        on_black,
        frames=on_black.frames + (on_white.frames - on_black.frames) * behind,
        flow=on_black.flow.where(on_black.masks["box"][:-1, None], flow),
    )
    return with_noise(display, noise, rng)


@redrawable
def desk(*, seed: int = 0, noise: float = 0.0, size_px: int = 240, frames: int = 5) -> Stimulus:
    """A "book" and a "box" that move left and right while the camera rises (Fig. 12).

    Two corners of the background are blank, so that its flow ends there although nothing is hidden.
    """
    parameters = dict(locals())
    rng = np.random.default_rng(seed)
    grain, sheet = texture("gravel", 0.45, 0.15, rng), rectangle(0.26 * size_px, 0.22 * size_px)

    def paint(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        distance = np.minimum(*(sheet(x - side * size_px, y - side * size_px) for side in (-0.3, 0.3)))
        return 0.45 + (distance / 2).clip(0, 1) * (grain(x, y) - 0.45)

    layers = [Layer("background", everywhere, paint, (0.0, 2.0))]
    for name, side, sides, mean in (("book", 1, (0.26, 0.3), 0.7), ("box", -1, (0.24, 0.2), 0.25)):
        shape, cover = rectangle(*np.multiply(sides, size_px)), texture("grass", mean, 0.12, rng)
        centre = (0.22 * side * size_px, -0.22 * side * size_px)
        layers.append(Layer(name, shape, cover, (-side * rng.uniform(3.5, 5), 0.0), centre))
    return _scene(layers, rng, parameters)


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
