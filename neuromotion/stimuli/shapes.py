"""Shapes as signed distances in pixels, negative inside. x runs right and y down from the shape's centre."""

import math
from collections.abc import Callable

import numpy as np

Field = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""A value for each (x, y)."""


def turn(x: np.ndarray, y: np.ndarray, angle_deg: float) -> tuple[np.ndarray, np.ndarray]:
    """Rotate points anticlockwise as seen on screen."""
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    return cos * x + sin * y, cos * y - sin * x


def polar(length: float, direction_deg: float) -> tuple[float, float]:
    """(right, down) of a vector whose direction is anticlockwise from rightward."""
    return length * math.cos(math.radians(direction_deg)), -length * math.sin(math.radians(direction_deg))


def rectangle(width_px: float, height_px: float, angle_deg: float = 0.0) -> Field:
    """A rectangle whose width lies along `angle_deg`."""

    def distance(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        along, across = turn(x, y, -angle_deg)
        return np.maximum(np.abs(along) - width_px / 2, np.abs(across) - height_px / 2)

    return distance


def stripes(period_px: float, width_px: float, normal_deg: float) -> Field:
    """Endless parallel bars."""

    def distance(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        across = turn(x, y, -normal_deg)[0]
        return np.abs((across + period_px / 2) % period_px - period_px / 2) - width_px / 2

    return distance


def intersection(*shapes: Field) -> Field:
    """What lies in all of `shapes`."""
    return lambda x, y: np.maximum.reduce([shape(x, y) for shape in shapes])


def everywhere(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The whole plane."""
    return np.full_like(x, -np.inf)
