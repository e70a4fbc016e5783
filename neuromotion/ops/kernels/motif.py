"""The twin of `ops.motif`."""

import numpy as np
import torch
from torch import Tensor

from neuromotion.ops.grids import resample
from neuromotion.ops.kernels.grids import pool, resample_columns
from neuromotion.ops.kernels.lanes import LANES, load, prefetch, spread, store
from neuromotion.ops.kernels.memory import empty
from neuromotion.ops.kernels.rows import source_cells
from neuromotion.ops.kernels.runtime import Kernel, helper, require_shapes, scratch
from neuromotion.ops.motif import ChannelKernel

# Long enough to stream from memory, short enough for all channels to stay in the cache.
_SEGMENT_PX = 10 * LANES
_ABSENT = torch.empty(0, 0, 0, 0, dtype=torch.float32, device="cpu")


def modulate(drive: Tensor, modulation: Tensor | None = None, tonic: Tensor | None = None) -> Tensor:
    if modulation is None and tonic is None:
        return drive
    out = empty(*drive.shape)
    _modulate_rows(drive.shape[:3].numel(), drive, *_signals(drive, modulation, tonic), out)
    return out


def cascade(
    drive: Tensor,
    modulation: Tensor | None = None,
    tonic: Tensor | None = None,
    *,
    kernel: ChannelKernel,
    semisaturation: float,
    sigma_px: float = 0.0,
    stride: int = 1,
) -> Tensor:
    rows, columns = kernel
    square = all(weights.shape == (len(weights),) * 2 for weights in kernel)
    require_shapes(
        square and drive.shape[1] == len(rows) * len(columns), drive=drive, rows=rows, columns=columns
    )
    if sigma_px:
        drive = pool(modulate(drive, modulation, tonic), sigma_px, stride, squared=True)
        modulation = tonic = None
    out = empty(*drive.shape)
    batch, _, height, width = drive.shape
    jobs = batch * height * -(-width // _SEGMENT_PX)
    signals = _signals(drive, modulation, tonic)
    _compete(jobs, drive, *signals, not sigma_px, _sparse(rows), _sparse(columns), float(semisaturation), out)
    return out


def _signals(drive: Tensor, modulation: Tensor | None, tonic: Tensor | None) -> tuple[Tensor, Tensor]:
    """The modulation at the drive's width and the tonic input at its size, each empty if there is none."""
    agree = all(
        signal.ndim == 4 and len(signal) in (1, len(drive)) and signal.shape[1] in (1, drive.shape[1])
        for signal in (modulation, tonic)
        if signal is not None
    )
    require_shapes(agree, drive=drive, modulation=modulation, tonic=tonic)
    return (
        _ABSENT if modulation is None else resample_columns(modulation, drive.shape[-1]),
        _ABSENT if tonic is None else resample(tonic, drive.shape[-2:]),
    )


def _sparse(matrix: Tensor) -> tuple[np.ndarray, np.ndarray]:
    """For each row, equally many columns that include all nonzero ones, and their weights."""
    weights = matrix.detach().numpy()
    sources = np.argsort(weights == 0, axis=1, kind="stable")[:, : (weights != 0).sum(1).max()].copy()
    return sources, np.take_along_axis(weights, sources, 1).copy()


@helper
def _biased(
    drive: np.ndarray,
    modulation: np.ndarray,
    tonic: np.ndarray,
    index: tuple[int, int, int, int],
    between: tuple[int, int, float],
) -> np.ndarray:
    (item, channel, y, x), (low, high, weight) = index, between
    count = drive.shape[3] - x
    value = load(drive, index, count)
    if len(modulation):
        own_item, own_channel = min(item, len(modulation) - 1), min(channel, modulation.shape[1] - 1)
        above = load(modulation, (own_item, own_channel, low, x), count)
        below = load(modulation, (own_item, own_channel, high, x), count)
        value += value * (above + weight * (below - above))
    if len(tonic):
        value += load(tonic, (min(item, len(tonic) - 1), min(channel, tonic.shape[1] - 1), y, x), count)
    return value


@Kernel
def _modulate_rows(
    first: int, stop: int, drive: np.ndarray, modulation: np.ndarray, tonic: np.ndarray, out: np.ndarray
) -> None:
    _, channels, height, width = drive.shape
    for job in range(first, stop):
        plane, y = divmod(job, height)
        item, channel = divmod(plane, channels)
        between = source_cells(y, height, modulation.shape[2])
        for x in range(0, width, LANES):
            index = (item, channel, y, x)
            store(out, index, width - x, _biased(drive, modulation, tonic, index, between))


@Kernel
def _compete(
    first: int,
    stop: int,
    drive: np.ndarray,
    modulation: np.ndarray,
    tonic: np.ndarray,
    square: bool,
    rows: tuple[np.ndarray, np.ndarray],
    columns: tuple[np.ndarray, np.ndarray],
    semisaturation: float,
    out: np.ndarray,
) -> None:
    """A job is all channels of one segment of an image row."""
    _, channels, height, width = drive.shape
    cells = scratch(_SEGMENT_PX // LANES * channels, LANES)
    halfway = scratch(channels, LANES)
    gains = scratch(1, _SEGMENT_PX)
    segments = -(-width // _SEGMENT_PX)
    for job in range(first, stop):
        strip, y = divmod(job, height)
        item, segment = divmod(strip, segments)
        x0 = segment * _SEGMENT_PX
        chunks = -(-min(_SEGMENT_PX, width - x0) // LANES)
        between = source_cells(y, height, modulation.shape[2])
        for channel in range(channels):
            for chunk in range(chunks):
                x = x0 + chunk * LANES
                prefetch(drive, (item, channel + 4, y, x))
                value = _biased(drive, modulation, tonic, (item, channel, y, x), between)
                store(cells, (chunk * channels + channel, 0), LANES, value * value if square else value)
        for chunk in range(chunks):
            summed = _smooth(cells, chunk * channels, halfway, rows, columns)
            store(gains, (0, chunk * LANES), LANES, 1 / (semisaturation + summed))
        for channel in range(channels):
            for chunk in range(chunks):
                x = x0 + chunk * LANES
                prefetch(out, (item, channel + 4, y, x))
                value = load(cells, (chunk * channels + channel, 0), LANES) * load(gains, (0, x - x0), LANES)
                store(out, (item, channel, y, x), width - x, value)


@helper
def _smooth(
    cells: np.ndarray,
    base: int,
    halfway: np.ndarray,
    rows: tuple[np.ndarray, np.ndarray],
    columns: tuple[np.ndarray, np.ndarray],
) -> np.ndarray:
    """Smooth the table of channels at `cells[base:]` in place, and return its sum."""
    (row_sources, row_weights), (column_sources, column_weights) = rows, columns
    row_count, column_count = len(row_sources), len(column_sources)
    for row in range(row_count):
        for column in range(column_count):
            value = spread(0)
            for tap in range(column_sources.shape[1]):
                source = base + row * column_count + column_sources[column, tap]
                value += column_weights[column, tap] * load(cells, (source, 0), LANES)
            store(halfway, (row * column_count + column, 0), LANES, value)
    summed = spread(0)
    for row in range(row_count):
        for column in range(column_count):
            value = spread(0)
            for tap in range(row_sources.shape[1]):
                source = row_sources[row, tap] * column_count + column
                value += row_weights[row, tap] * load(halfway, (source, 0), LANES)
            store(cells, (base + row * column_count + column, 0), LANES, value)
            summed += value
    return summed
