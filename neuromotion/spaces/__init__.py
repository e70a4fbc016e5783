"""Feature axes: what each channel of a population prefers, and which channels are neighbours."""

from neuromotion.spaces.axes import (
    Channels,
    DirectionsInDepth,
    Disparities,
    Hypotheses,
    Orientations,
    PolarVelocities,
    Rosette,
    Scalar,
    VelocityGrid,
)
from neuromotion.spaces.base import FeatureSpace
from neuromotion.spaces.log_polar import LogPolarVelocities

__all__ = [
    "Channels",
    "DirectionsInDepth",
    "Disparities",
    "FeatureSpace",
    "Hypotheses",
    "LogPolarVelocities",
    "Orientations",
    "PolarVelocities",
    "Rosette",
    "Scalar",
    "VelocityGrid",
]
