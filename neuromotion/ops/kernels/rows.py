"""Steps on one image row that several kernels share."""

import numpy as np

from neuromotion.ops.kernels.lanes import (
    LANES,
    columns_from,
    element,
    gather,
    load,
    maximum,
    minimum,
    spread,
    store,
)
from neuromotion.ops.kernels.runtime import helper

_UNROLLED_TAPS = 7
"""Those of a sigma of 1, the commonest. The compiler unrolls a loop whose length it knows."""


@helper
def repeat_ends(rows: np.ndarray, row: int, start: int, stop: int, length: int) -> None:
    """Extend `rows[row, start:stop]` to `rows[row, :length]` with its end values."""
    left, right = spread(rows[row, start]), spread(rows[row, stop - 1])
    for x in range(0, start, LANES):
        store(rows, (row, x), start - x, left)
    for x in range(stop, length, LANES):
        store(rows, (row, x), length - x, right)


@helper
def _weighted(rows: np.ndarray, row: int, x: int, down: int, taps: np.ndarray, count: int) -> np.ndarray:
    result = spread(0)
    for tap in range(count):
        result += element(taps, (tap,)) * load(rows, (row + down * tap, x + (1 - down) * tap), LANES)
    return result


@helper
def filter_along(rows: np.ndarray, row: int, x: int, taps: np.ndarray) -> np.ndarray:
    """The taps applied to `rows[row, x:]`, which must have room for them."""
    if len(taps) == _UNROLLED_TAPS:
        return _weighted(rows, row, x, 0, taps, _UNROLLED_TAPS)
    return _weighted(rows, row, x, 0, taps, len(taps))


@helper
def filter_across(rows: np.ndarray, row: int, x: int, taps: np.ndarray) -> np.ndarray:
    """The taps applied to `rows[row:, x]`."""
    if len(taps) == _UNROLLED_TAPS:
        return _weighted(rows, row, x, 1, taps, _UNROLLED_TAPS)
    return _weighted(rows, row, x, 1, taps, len(taps))


@helper
def clamp(index: int, length: int) -> int:
    return min(max(index, 0), length - 1)


@helper
def clamp_lanes(positions: np.ndarray, length: int) -> np.ndarray:
    """NaN becomes 0, so the result is safe to gather with."""
    return minimum(maximum(positions, 0), length - 1)


@helper
def load_repeating(planes: np.ndarray, item: int, channel: int, y: int, x: int) -> np.ndarray:
    """The lanes from `planes[item, channel, y, x]` on, at any y and x: the border repeats."""
    _, _, height, width = planes.shape
    row = item, channel, clamp(y, height), 0
    if x >= 0 and x + LANES <= width:
        return load(planes, (item, channel, row[2], x), LANES)
    return gather(planes, row, spread(0), clamp_lanes(columns_from(x), width))


@helper
def source_cells(cell: int, cells: int, source_count: int) -> tuple[int, int, np.float32]:
    """The two cells of another grid that lie around `cell`, and the weight of the second."""
    position = max((cell + 0.5) * source_count / cells - 0.5, 0.0)
    low = min(int(position), source_count - 1)
    return low, min(low + 1, source_count - 1), np.float32(position - low)


@helper
def bilinear(rows: np.ndarray, y: int, x: int, right: float, down: float) -> np.ndarray:
    return (
        (1 - right) * (1 - down) * load(rows, (y, x), LANES)
        + right * (1 - down) * load(rows, (y, x + 1), LANES)
        + (1 - right) * down * load(rows, (y + 1, x), LANES)
        + right * down * load(rows, (y + 1, x + 1), LANES)
    )
