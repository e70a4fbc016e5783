"""One `nn.Module` per cortical area."""

from neuromotion.areas.base import Area
from neuromotion.areas.boundaries import MSTl, TemporalOcclusion
from neuromotion.areas.capture import AnchoredContours, ContourCapture, MatchedContours
from neuromotion.areas.depth_layers import MTMotionStereo, V2Stereo
from neuromotion.areas.energy import MotionEnergy, Retina, SimpleCells
from neuromotion.areas.features import (
    FigureEnds,
    SurfaceJunctions,
    TransparentCrossings,
)
from neuromotion.areas.form import ComplexCells, JunctionDetector
from neuromotion.areas.grouping import Crossings, EndStopCells, Junctions, V1Form, V2Bipole
from neuromotion.areas.integration import (
    EndStopMotion,
    FormWeightedIntegration,
    LaplacianCells,
    MarrUllmanDetector,
    MTContrast,
    MTFeedback,
)
from neuromotion.areas.matching import GradientCells, MatchDetector, Pooling, SurroundSuppression, Threshold
from neuromotion.areas.motion import MTIntegration, ReichardtDetector, Relay, V1Motion
from neuromotion.areas.orientation import ContourNormals, LocalOrientation, StraightContours
from neuromotion.areas.phase import GaborBank, PhaseDetector
from neuromotion.areas.segmentation import BorderOwnership, Segmentation
from neuromotion.areas.selection import GatedSum, Integration, Selection
from neuromotion.areas.sparse import (
    CensusFeatures,
    CensusMatches,
    FrameTriplet,
    Smoothing,
    SparseMT,
    SparseV1,
)
from neuromotion.areas.stereo import DisparityDetector, EdgeCells
from neuromotion.areas.surfaces import SurfaceMotion
from neuromotion.areas.texture import TrackedTexture
from neuromotion.areas.transparency import CentreSurround, Competition, Filtering

__all__ = [
    "AnchoredContours",
    "Area",
    "BorderOwnership",
    "CensusFeatures",
    "CensusMatches",
    "CentreSurround",
    "Competition",
    "ComplexCells",
    "ContourCapture",
    "ContourNormals",
    "Crossings",
    "DisparityDetector",
    "EdgeCells",
    "EndStopCells",
    "EndStopMotion",
    "FigureEnds",
    "Filtering",
    "FormWeightedIntegration",
    "FrameTriplet",
    "GaborBank",
    "GatedSum",
    "GradientCells",
    "Integration",
    "JunctionDetector",
    "Junctions",
    "LaplacianCells",
    "LocalOrientation",
    "MSTl",
    "MTContrast",
    "MTFeedback",
    "MTIntegration",
    "MTMotionStereo",
    "MarrUllmanDetector",
    "MatchDetector",
    "MatchedContours",
    "MotionEnergy",
    "PhaseDetector",
    "Pooling",
    "ReichardtDetector",
    "Relay",
    "Retina",
    "Segmentation",
    "Selection",
    "SimpleCells",
    "Smoothing",
    "SparseMT",
    "SparseV1",
    "StraightContours",
    "SurfaceJunctions",
    "SurfaceMotion",
    "SurroundSuppression",
    "TemporalOcclusion",
    "Threshold",
    "TrackedTexture",
    "TransparentCrossings",
    "V1Form",
    "V1Motion",
    "V2Bipole",
    "V2Stereo",
]
