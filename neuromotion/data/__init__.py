"""Benchmarks in their official layouts."""

from neuromotion.data.benchmark import Benchmark
from neuromotion.data.flow import Kitti, Middlebury, Sintel, Yosemite
from neuromotion.data.masks import CDnet, Davis
from neuromotion.data.stereo import Middlebury2003, Middlebury2005, Middlebury2014

__all__ = [
    "Benchmark",
    "CDnet",
    "Davis",
    "Kitti",
    "Middlebury",
    "Middlebury2003",
    "Middlebury2005",
    "Middlebury2014",
    "Sintel",
    "Yosemite",
]
