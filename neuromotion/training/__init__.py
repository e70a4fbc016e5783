"""Lightning modules, their losses and their generated data."""

from neuromotion.training.base import Training
from neuromotion.training.clips import FlowClips, FlowFolder, GeneratedScenes, TorchvisionFlow
from neuromotion.training.fitting import FlowFitting
from neuromotion.training.selection import FilterSelection
from neuromotion.training.sequences import TargetSequences
from neuromotion.training.world import PopulationLearning, WorldClips

__all__ = [
    "FilterSelection",
    "FlowClips",
    "FlowFitting",
    "FlowFolder",
    "GeneratedScenes",
    "PopulationLearning",
    "TargetSequences",
    "TorchvisionFlow",
    "Training",
    "WorldClips",
]
