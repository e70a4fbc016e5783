"""From populations to the fields of a `Percept`."""

from neuromotion.readouts.base import Readout
from neuromotion.readouts.disparity import DisparityReadout
from neuromotion.readouts.flow import MeanReadout, PeakReadout
from neuromotion.readouts.layers import LayersReadout
from neuromotion.readouts.log_polar import LogPolarReadout
from neuromotion.readouts.objects import VelocitiesReadout
from neuromotion.readouts.scene import HypothesisReadout, ObjectsReadout, OcclusionReadout, SceneObject

__all__ = [
    "DisparityReadout",
    "HypothesisReadout",
    "LayersReadout",
    "LogPolarReadout",
    "MeanReadout",
    "ObjectsReadout",
    "OcclusionReadout",
    "PeakReadout",
    "Readout",
    "SceneObject",
    "VelocitiesReadout",
]
