"""Weighted sums of rows, five at a time, so that the weights and addresses stay in registers."""

from functools import lru_cache
from typing import Any

import numpy as np
from torch import Tensor

from neuromotion.ops.kernels.lanes import LANES, load
from neuromotion.ops.kernels.runtime import helper

TAP_GROUP = 5
SparseMatrix = tuple[np.ndarray, np.ndarray]
"""For each row, whole groups of columns that include all nonzero ones, and their weights."""


def sparse(matrix: Tensor) -> SparseMatrix:
    return _sparse(matrix.detach().numpy().tobytes(), len(matrix))


@lru_cache(64)
def _sparse(floats: bytes, rows: int) -> SparseMatrix:
    weights = np.frombuffer(floats, np.float32).reshape(rows, -1)
    count = max(1, (weights != 0).sum(1).max())
    sources = np.zeros((len(weights), -(-count // TAP_GROUP) * TAP_GROUP), np.intp)
    sources[:, :count] = np.argsort(weights == 0, axis=1, kind="stable")[:, :count]
    chosen = np.take_along_axis(weights, sources, 1)
    chosen[:, count:] = 0
    return sources, chosen


@helper
def tap_group(matrix: SparseMatrix, row: int, first: int, offset: int) -> Any:
    """Five (source + offset, weight) pairs of one row."""
    sources, weights = matrix
    return (
        (sources[row, first] + offset, weights[row, first]),
        (sources[row, first + 1] + offset, weights[row, first + 1]),
        (sources[row, first + 2] + offset, weights[row, first + 2]),
        (sources[row, first + 3] + offset, weights[row, first + 3]),
        (sources[row, first + 4] + offset, weights[row, first + 4]),
    )


@helper
def apply_taps(rows: np.ndarray, taps: Any, x: int) -> np.ndarray:
    a, b, c, d, e = taps
    return (
        a[1] * load(rows, (a[0], x), LANES)
        + b[1] * load(rows, (b[0], x), LANES)
        + c[1] * load(rows, (c[0], x), LANES)
        + d[1] * load(rows, (d[0], x), LANES)
        + e[1] * load(rows, (e[0], x), LANES)
    )
