"""Feature axes: what each channel of a population prefers, and which channels are neighbours."""

from neuromotion.spaces.axes import Orientations, Scalar, VelocityGrid
from neuromotion.spaces.base import FeatureSpace

__all__ = ["FeatureSpace", "Orientations", "Scalar", "VelocityGrid"]
