"""One `nn.Module` per cortical area."""

from neuromotion.areas.base import Area
from neuromotion.areas.form import ComplexCells, JunctionDetector
from neuromotion.areas.motion import MTIntegration, ReichardtDetector, Relay, V1Motion

__all__ = [
    "Area",
    "ComplexCells",
    "JunctionDetector",
    "MTIntegration",
    "ReichardtDetector",
    "Relay",
    "V1Motion",
]
