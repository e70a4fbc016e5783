"""One `nn.Module` per cortical area."""

from neuromotion.areas.base import Area
from neuromotion.areas.energy import MotionEnergy, Retina, SimpleCells
from neuromotion.areas.form import ComplexCells, JunctionDetector
from neuromotion.areas.motion import MTIntegration, ReichardtDetector, Relay, V1Motion
from neuromotion.areas.phase import GaborBank, PhaseDetector
from neuromotion.areas.selection import GatedSum, Integration, Selection
from neuromotion.areas.stereo import DisparityDetector, EdgeCells
from neuromotion.areas.transparency import CentreSurround, Competition, Filtering

__all__ = [
    "Area",
    "CentreSurround",
    "Competition",
    "ComplexCells",
    "DisparityDetector",
    "EdgeCells",
    "Filtering",
    "GaborBank",
    "GatedSum",
    "Integration",
    "JunctionDetector",
    "MTIntegration",
    "MotionEnergy",
    "PhaseDetector",
    "ReichardtDetector",
    "Relay",
    "Retina",
    "Selection",
    "SimpleCells",
    "V1Motion",
]
