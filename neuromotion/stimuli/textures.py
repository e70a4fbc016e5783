"""Luminance patterns that tile the plane."""

from functools import cache

import numpy as np
from scipy import ndimage

from neuromotion.errors import unknown_name
from neuromotion.stimuli.shapes import Field, turn

PHOTOGRAPHS = ("brick", "grass", "gravel", "camera")
_TILE_PX = 1024
_STRIPE_PERIOD_PX = 6


def uniform(luminance: float) -> Field:
    """One grey."""
    return lambda x, y: np.full_like(x, luminance)


def texture(kind: str, mean: float, contrast: float, rng: np.random.Generator, zoom: float = 1.0) -> Field:
    """A pattern of this mean luminance and standard deviation: "none", "stripes", "dots" or a photograph."""
    if kind == "none":
        return uniform(mean)
    if kind == "stripes":
        angle_deg, wavenumber = rng.uniform(0, 180), 2 * np.pi / (_STRIPE_PERIOD_PX * zoom)
        return lambda x, y: (mean + 2**0.5 * contrast * np.cos(wavenumber * turn(x, y, angle_deg)[0])).clip(
            0, 1
        )
    spline = _spline(kind)
    top, left = rng.uniform(0, len(spline), 2)

    def sample(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        places = [y / zoom + top, x / zoom + left]
        return (
            mean + contrast * ndimage.map_coordinates(spline, places, mode="mirror", prefilter=False)
        ).clip(0, 1)

    return sample


@cache
def _spline(kind: str) -> np.ndarray:
    """Cubic coefficients of a tile with mean 0 and standard deviation 1."""
    if kind == "dots":
        tile = ndimage.gaussian_filter(np.random.default_rng(0).choice([0.0, 1.0], (_TILE_PX, _TILE_PX)), 0.8)
    elif kind in PHOTOGRAPHS:
        import skimage.data

        tile = getattr(skimage.data, kind)().astype(float)
    else:
        raise unknown_name("texture", kind, ["none", "stripes", "dots", *PHOTOGRAPHS])
    return ndimage.spline_filter((tile - tile.mean()) / tile.std(), mode="mirror")
