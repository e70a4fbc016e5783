"""The twin of `ops.warping`."""

import numpy as np
from torch import Tensor

from neuromotion.ops.kernels.lanes import (
    LANES,
    columns_from,
    gather,
    load,
    maximum,
    minimum,
    round_down,
    spread,
    store,
)
from neuromotion.ops.kernels.memory import empty
from neuromotion.ops.kernels.rows import clamp_lanes
from neuromotion.ops.kernels.runtime import LightKernel, helper, require_shapes

_CUBIC_A = -0.75  # as in PyTorch


def require_flow(flow: Tensor, **maps: Tensor) -> None:
    """Refuse maps that are not of the flow's batch and grid."""
    fits = all((len(x), *x.shape[2:]) == (len(flow), *flow.shape[2:]) for x in maps.values())
    require_shapes(fits and flow.ndim == 4 and flow.shape[1] % 2 == 0, flow=flow, **maps)


@helper
def destination(flows: np.ndarray, item: int, pair: int, y: int, x: int) -> tuple[np.ndarray, np.ndarray]:
    """Rows and columns."""
    count = flows.shape[3] - x
    u, v = load(flows, (item, 2 * pair, y, x), count), load(flows, (item, 2 * pair + 1, y, x), count)
    return v + y, u + columns_from(x)


@helper
def in_view(rows: np.ndarray, columns: np.ndarray, height: int, width: int) -> np.ndarray:
    margin = minimum(minimum(columns, width - 1 - columns), minimum(rows, height - 1 - rows))
    return minimum(maximum(margin + 1, 0), 1)


@helper
def look_up(planes: np.ndarray, item: int, channel: int, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    _, _, height, width = planes.shape
    rows, columns = clamp_lanes(rows, height), clamp_lanes(columns, width)
    top, left, plane = round_down(rows), round_down(columns), (item, channel, 0, 0)
    bottom, right = minimum(top + 1, height - 1), minimum(left + 1, width - 1)
    above, below = gather(planes, plane, top, left), gather(planes, plane, bottom, left)
    above += (columns - left) * (gather(planes, plane, top, right) - above)
    below += (columns - left) * (gather(planes, plane, bottom, right) - below)
    return above + (rows - top) * (below - above)


def warp(later: Tensor, flow: Tensor) -> Tensor:
    require_flow(flow, later=later)
    out = empty(*later.shape)
    _warp(later.shape[:3].numel(), later, flow, out)
    return out


@helper
def _cubic_weight(fraction: np.ndarray, step: int) -> np.ndarray:
    distance = step - fraction if step > 0 else fraction - step
    if step == 0 or step == 1:
        return ((_CUBIC_A + 2) * distance - (_CUBIC_A + 3)) * distance * distance + 1
    return _CUBIC_A * (((distance - 5) * distance + 8) * distance - 4)


@LightKernel
def _warp(first: int, stop: int, later: np.ndarray, flow: np.ndarray, out: np.ndarray) -> None:
    _, channels, height, width = later.shape
    for job in range(first, stop):
        plane, y = divmod(job, height)
        item, channel = divmod(plane, channels)
        for x in range(0, width, LANES):
            rows, columns = destination(flow, item, 0, y, x)
            rows, columns = clamp_lanes(rows, height), clamp_lanes(columns, width)
            top, left, value = round_down(rows), round_down(columns), spread(0)
            for down in range(-1, 3):
                row, line = clamp_lanes(top + down, height), spread(0)
                for right in range(-1, 3):
                    sample = gather(later, (item, channel, 0, 0), row, clamp_lanes(left + right, width))
                    line += _cubic_weight(columns - left, right) * sample
                value += _cubic_weight(rows - top, down) * line
            store(out, (item, channel, y, x), width - x, value)


def returns_home(flows: Tensor, tolerance_px: float) -> Tensor:
    require_flow(flows)
    out = empty(len(flows), 1, *flows.shape[2:])
    _return(len(flows) * flows.shape[2], flows, 1 / tolerance_px**2, out)
    return out


@LightKernel
def _return(first: int, stop: int, flows: np.ndarray, sharpness: float, out: np.ndarray) -> None:
    items, _, height, width = flows.shape
    for job in range(first, stop):
        item, y = divmod(job, height)
        for x in range(0, width, LANES):
            rows, columns = destination(flows, item, 0, y, x)
            miss = spread(0)
            for axis in range(2):
                back = look_up(flows, (item + items // 2) % items, axis, rows, columns)
                step = load(flows, (item, axis, y, x), width - x) + back
                miss += step * step
            value = 1 / (1 + miss * in_view(rows, columns, height, width) * sharpness)
            store(out, (item, 0, y, x), width - x, value)
