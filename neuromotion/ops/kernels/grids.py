"""The twin of `ops.grids`."""

import math
from functools import lru_cache

import numpy as np
import torch
from torch import Tensor

from neuromotion.ops.grids import pooling_matrix
from neuromotion.ops.kernels.lanes import LANES, load, spread, store, total
from neuromotion.ops.kernels.memory import empty
from neuromotion.ops.kernels.rows import clamp, repeat_ends, source_cells
from neuromotion.ops.kernels.runtime import Kernel, require_shapes, scratch


def pool(x: Tensor, sigma_px: float, stride: int = 1, squared: bool = False) -> Tensor:
    if sigma_px == 0:
        return x.square() if squared else x
    rows, columns = (_band(length, float(sigma_px), stride) for length in x.shape[-2:])
    out = empty(*x.shape[:2], len(rows[0]), len(columns[0]))
    _pool_planes(x.shape[:2].numel(), x.flatten(0, 1), *rows, *columns, squared, out.flatten(0, 1))
    return out


@lru_cache(64)
def _band(length: int, sigma_px: float, stride: int) -> tuple[np.ndarray, np.ndarray]:
    """For each cell, its first pixel and the weights from there on."""
    matrix = pooling_matrix(length, sigma_px, stride, torch.empty(0, dtype=torch.float32)).numpy()
    taps = (matrix > 0).sum(1).max()
    starts = np.minimum((matrix > 0).argmax(1), length - taps)
    return starts, np.take_along_axis(matrix, starts[:, None] + np.arange(taps), 1)


@Kernel
def _pool_planes(
    first: int,
    stop: int,
    planes: np.ndarray,
    starts_y: np.ndarray,
    weights_y: np.ndarray,
    starts_x: np.ndarray,
    weights_x: np.ndarray,
    squared: bool,
    out: np.ndarray,
) -> None:
    width, taps_x = planes.shape[2], weights_x.shape[1]
    line = scratch(1, width + 2 * LANES)
    for plane in range(first, stop):
        for row in range(len(starts_y)):
            # Two sums at a time hide the latency of the additions.
            for x in range(0, width, 2 * LANES):
                left, right = spread(0), spread(0)
                for tap in range(weights_y.shape[1]):
                    a = load(planes, (plane, starts_y[row] + tap, x), width - x)
                    b = load(planes, (plane, starts_y[row] + tap, x + LANES), width - x - LANES)
                    left += weights_y[row, tap] * (a * a if squared else a)
                    right += weights_y[row, tap] * (b * b if squared else b)
                store(line, (0, x), LANES, left)
                store(line, (0, x + LANES), LANES, right)
            for column in range(len(starts_x)):
                value = spread(0)
                for tap in range(0, taps_x, LANES):
                    weights = load(weights_x, (column, tap), taps_x - tap)
                    value += weights * load(line, (0, starts_x[column] + tap), LANES)
                out[plane, row, column] = total(value)


def advect(x: Tensor, displacements_cells: Tensor) -> Tensor:
    require_shapes(displacements_cells.shape == (x.shape[1], 2), x=x, displacements=displacements_cells)
    out = empty(*x.shape)
    # Past a whole frame, a longer displacement changes nothing.
    limit = max(x.shape[-2:])
    offsets = -displacements_cells.nan_to_num().clamp(-limit, limit)
    _advect_planes(
        x.shape[:2].numel(), x.flatten(0, 1), offsets, int(offsets.abs().max()) + 2, out.flatten(0, 1)
    )
    return out


@Kernel
def _advect_planes(
    first: int, stop: int, planes: np.ndarray, offsets: np.ndarray, margin: int, out: np.ndarray
) -> None:
    _, height, width = planes.shape
    lines = scratch(height, width + 2 * margin + LANES)
    for plane in range(first, stop):
        right, down = offsets[plane % len(offsets), 0], offsets[plane % len(offsets), 1]
        whole_x, whole_y = math.floor(right), math.floor(down)
        for y in range(height):
            for x in range(0, width, LANES):
                above = load(planes, (plane, clamp(y + whole_y, height), x), width - x)
                below = load(planes, (plane, clamp(y + whole_y + 1, height), x), width - x)
                store(lines, (y, margin + x), LANES, above + (down - whole_y) * (below - above))
        for y in range(height):
            repeat_ends(lines, y, margin, margin + width, width + 2 * margin)
        for y in range(height):
            for x in range(0, width, LANES):
                before = load(lines, (y, margin + whole_x + x), LANES)
                after = load(lines, (y, margin + whole_x + x + 1), LANES)
                store(out, (plane, y, x), width - x, before + (right - whole_x) * (after - before))


def resample_columns(x: Tensor, width: int) -> Tensor:
    """The horizontal half of `resample`; kernels do the vertical half as they go."""
    if x.shape[-1] == width:
        return x
    out = empty(*x.shape[:-1], width)
    _resample_rows(x.shape[:-1].numel(), x.flatten(0, -2), out.flatten(0, -2))
    return out


@Kernel
def _resample_rows(first: int, stop: int, rows: np.ndarray, out: np.ndarray) -> None:
    width = out.shape[1]
    lows, highs, weights = np.empty(width, np.uint32), np.empty(width, np.uint32), np.empty(width, np.float32)
    for x in range(width):
        lows[x], highs[x], weights[x] = source_cells(x, width, rows.shape[1])
    for row in range(first, stop):
        for x in range(width):
            low = rows[row, lows[x]]
            out[row, x] = low + weights[x] * (rows[row, highs[x]] - low)
