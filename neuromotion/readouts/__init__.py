"""From populations to the fields of a `Percept`."""

from neuromotion.readouts.base import Readout
from neuromotion.readouts.flow import MeanReadout, PeakReadout

__all__ = ["MeanReadout", "PeakReadout", "Readout"]
