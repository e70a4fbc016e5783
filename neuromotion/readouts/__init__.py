"""From populations to the fields of a `Percept`."""

from neuromotion.readouts.base import Readout
from neuromotion.readouts.disparity import DisparityReadout
from neuromotion.readouts.flow import MeanReadout, PeakReadout
from neuromotion.readouts.layers import LayersReadout
from neuromotion.readouts.objects import VelocitiesReadout

__all__ = ["DisparityReadout", "LayersReadout", "MeanReadout", "PeakReadout", "Readout", "VelocitiesReadout"]
