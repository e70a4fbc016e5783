"""Lightning modules, their losses and their generated data."""

from neuromotion.training.base import Training
from neuromotion.training.selection import FilterSelection
from neuromotion.training.sequences import TargetSequences

__all__ = ["FilterSelection", "TargetSequences", "Training"]
