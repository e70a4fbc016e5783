"""Luminance patterns that tile the plane."""

import numpy as np
from scipy import ndimage

from neuromotion.errors import unknown_name
from neuromotion.stimuli.shapes import Field

PHOTOGRAPHS = ("brick", "grass", "gravel", "camera")
_TILE_PX = 256


def uniform(luminance: float) -> Field:
    """One grey."""
    return lambda x, y: np.full_like(x, luminance)


def texture(kind: str, mean: float, contrast: float, rng: np.random.Generator) -> Field:
    """A pattern of this mean luminance and standard deviation: "none", "dots" or a photograph's name."""
    if kind == "none":
        return uniform(mean)
    if kind == "dots":
        tile = ndimage.gaussian_filter(rng.choice([0.0, 1.0], (_TILE_PX, _TILE_PX)), 0.8, mode="wrap")
    elif kind in PHOTOGRAPHS:
        import skimage.data

        tile = getattr(skimage.data, kind)().astype(float)
    else:
        raise unknown_name("texture", kind, ["none", "dots", *PHOTOGRAPHS])
    tile = mean + contrast * (tile - tile.mean()) / tile.std()
    spline = ndimage.spline_filter(tile, mode="mirror")
    top, left = rng.uniform(0, len(tile), 2)

    def sample(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return ndimage.map_coordinates(spline, [y + top, x + left], mode="mirror", prefilter=False).clip(0, 1)

    return sample
