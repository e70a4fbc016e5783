"""The displays of Bayerl & Neumann (2007).

All take `size_px`, the side of the frame; `frames`; `speed_px` per frame; `rotation_deg`, which turns the
whole display anticlockwise; and `inverted`, which swaps light and dark.
"""

import numpy as np

from neuromotion.errors import require_positive
from neuromotion.stimuli import textures
from neuromotion.stimuli.rendering import Layer, Stimulus, redrawable, render, with_polarity
from neuromotion.stimuli.shapes import polar, rectangle
from neuromotion.stimuli.textures import uniform


@redrawable
def square(
    *,
    side_px: float = 50,
    direction_deg: float = -45,
    size_px: int = 112,
    frames: int = 10,
    speed_px: float = 3.0,
    rotation_deg: float = 0,
    inverted: bool = False,
) -> Stimulus:
    """A blank square that moves obliquely to its edges: the aperture problem (Figs. 5 and 6)."""
    parameters = dict(locals())
    require_positive(side_px=side_px)
    shape = rectangle(side_px, side_px, rotation_deg)
    layer = Layer("square", shape, uniform(0.8), polar(speed_px, direction_deg + rotation_deg))
    return with_polarity(render(uniform(0.2), [layer], size_px, frames, parameters), inverted)


@redrawable
def separate_objects(
    *,
    size_px: int = 144,
    frames: int = 8,
    speed_px: float = 3.0,
    rotation_deg: float = 0,
    inverted: bool = False,
) -> Stimulus:
    """A square and a thin bar that move in different directions without touching (Fig. 4)."""
    parameters = dict(locals())
    layers = [
        Layer(
            "square",
            rectangle(0.28 * size_px, 0.28 * size_px, rotation_deg),
            uniform(0.8),
            polar(speed_px, rotation_deg - 45),
            polar(0.17 * size_px, rotation_deg + 180),
        ),
        Layer(
            "bar",
            rectangle(4, 0.42 * size_px, rotation_deg),
            uniform(0.8),
            polar(speed_px, rotation_deg + 45),
            polar(0.22 * size_px, rotation_deg),
        ),
    ]
    return with_polarity(render(uniform(0.2), layers, size_px, frames, parameters), inverted)


@redrawable
def overlapping_squares(
    *,
    texture: str = "dots",
    side_px: float = 64,
    seed: int = 0,
    size_px: int = 144,
    frames: int = 6,
    speed_px: float = 3.0,
    rotation_deg: float = 0,
    inverted: bool = False,
) -> Stimulus:
    """Two squares, one in front of the other, that move in opposite diagonal directions (Fig. 7).

    `texture` covers both and the background: "none", "dots", "brick", "grass", "gravel" or "camera".
    """
    parameters = dict(locals())
    require_positive(side_px=side_px)
    rng = np.random.default_rng(seed)
    layers = [
        Layer(
            name,
            rectangle(side_px, side_px, rotation_deg),
            textures.texture(texture, luminance, 0.12, rng),
            polar(speed_px, rotation_deg + side_deg),
            polar(0.35 * side_px, rotation_deg + side_deg),
        )
        for name, luminance, side_deg in (("back", 0.5, 135), ("front", 0.75, -45))
    ]
    background = textures.texture(texture, 0.25, 0.12, rng)
    return with_polarity(render(background, layers, size_px, frames, parameters), inverted)


@redrawable
def diamonds(
    *,
    side_px: float = 56,
    size_px: int = 144,
    frames: int = 8,
    speed_px: float = 2.0,
    rotation_deg: float = 0,
    inverted: bool = False,
) -> Stimulus:
    """Overlapping diamonds that move left and right, while their T-junctions move up and down (Fig. 9)."""
    parameters = dict(locals())
    require_positive(side_px=side_px)
    layers = [
        Layer(
            name,
            rectangle(side_px, side_px, rotation_deg + 45),
            uniform(luminance),
            polar(speed_px, rotation_deg + side_deg + 180),
            polar(0.35 * side_px, rotation_deg + side_deg),
        )
        for name, luminance, side_deg in (("back", 0.5, 180), ("front", 0.9, 0))
    ]
    return with_polarity(render(uniform(0.1), layers, size_px, frames, parameters), inverted)


@redrawable
def crossed_bars(
    *,
    transparent: bool = False,
    width_px: float = 16,
    size_px: int = 100,
    frames: int = 10,
    speed_px: float = 2.0,
    rotation_deg: float = 0,
    inverted: bool = False,
) -> Stimulus:
    """A vertical bar that moves right and a horizontal one that moves down, their ends out of view (Fig. 10).

    Opaque bars have one grey and form a cross. Transparent ones are brighter where they overlap.
    """
    parameters = dict(locals())
    require_positive(width_px=width_px)
    layers = [
        Layer(
            name,
            rectangle(width_px, np.inf, rotation_deg + direction_deg),
            uniform(0.9),
            polar(speed_px, rotation_deg + direction_deg),
            opacity=0.5 if transparent else 1.0,
        )
        for name, direction_deg in (("vertical", 0), ("horizontal", -90))
    ]
    return with_polarity(render(uniform(0.1), layers, size_px, frames, parameters), inverted)
