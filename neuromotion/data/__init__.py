"""Benchmarks in their official layouts."""

from neuromotion.data.benchmark import Benchmark
from neuromotion.data.flow import Kitti, Middlebury, Sintel, Yosemite

__all__ = ["Benchmark", "Kitti", "Middlebury", "Sintel", "Yosemite"]
