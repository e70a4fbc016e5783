"""The twin of `ops.decoding`."""

import numpy as np
import torch
from torch import Tensor

from neuromotion.ops.decoding import SILENCE
from neuromotion.ops.kernels.lanes import LANES, exceeds, load, maximum, prefetch, spread, store
from neuromotion.ops.kernels.memory import empty
from neuromotion.ops.kernels.runtime import Kernel, require_shapes, scratch

_SEGMENT_PX = 16 * LANES


def centroid(population: Tensor, preferred: Tensor, floor: float = 0.0) -> tuple[Tensor, Tensor]:
    return _decode(population, preferred, floor, torch.empty(0, 0, dtype=torch.bool))


def peak_centroid(population: Tensor, preferred: Tensor, neighbours: Tensor) -> tuple[Tensor, Tensor]:
    require_shapes(neighbours.shape == (len(preferred),) * 2, preferred=preferred, neighbours=neighbours)
    return _decode(population, preferred, 0.0, neighbours)


def _decode(population: Tensor, preferred: Tensor, floor: float, neighbours: Tensor) -> tuple[Tensor, Tensor]:
    batch, channels, height, width = population.shape
    require_shapes(preferred.ndim == 2 and len(preferred) == channels, population=population, preferred=preferred)
    mean, top = empty(batch, preferred.shape[1], height, width), empty(batch, 1, height, width)
    winners, members = np.nonzero(neighbours.numpy())
    groups = np.searchsorted(winners, np.arange(len(neighbours) + 1)), members.copy()
    jobs = batch * -(-height * width // _SEGMENT_PX)
    _decode_segments(jobs, population.flatten(2), preferred, float(floor), groups, mean.flatten(2), top.flatten(1))
    return mean, top


@Kernel
def _decode_segments(
    first: int,
    stop: int,
    population: np.ndarray,
    preferred: np.ndarray,
    floor: float,
    groups: tuple[np.ndarray, np.ndarray],
    mean: np.ndarray,
    top: np.ndarray,
) -> None:
    """`groups` lists the neighbours of each channel, or is empty to average over all channels."""
    _, channels, pixels = population.shape
    dimensions = preferred.shape[1]
    bounds, members = groups
    cells = scratch(channels, _SEGMENT_PX + 16)
    best = scratch(2, _SEGMENT_PX)
    for job in range(first, stop):
        item, segment = divmod(job, -(-pixels // _SEGMENT_PX))
        start = segment * _SEGMENT_PX
        count = min(_SEGMENT_PX, pixels - start)
        for x in range(0, count, LANES):
            store(best, (0, x), LANES, spread(-np.inf))
            store(best, (1, x), LANES, spread(0))
        for channel in range(channels):
            for x in range(0, count, LANES):
                prefetch(population, (item, channel + 2, start + x))
                value, so_far = load(population, (item, channel, start + x), count - x), load(best, (0, x), LANES)
                store(cells, (channel, x), LANES, value)
                store(best, (0, x), LANES, maximum(value, so_far))
                store(best, (1, x), LANES, maximum(exceeds(value, so_far) * channel, load(best, (1, x), LANES)))
        for x in range(0, count, LANES):
            store(top, (item, start + x), count - x, load(best, (0, x), LANES))

        for dimension in range(dimensions):
            if len(members):
                for x in range(count):
                    winner, moment, mass = int(best[1, x]), 0.0, SILENCE
                    for member in range(bounds[winner], bounds[winner + 1]):
                        moment += cells[members[member], x] * preferred[members[member], dimension]
                        mass += cells[members[member], x]
                    mean[item, dimension, start + x] = moment / mass
                continue
            for x in range(0, count, LANES):
                level, moments, masses = floor * load(best, (0, x), LANES), spread(0), spread(0)
                for channel in range(channels):
                    weight = maximum(load(cells, (channel, x), LANES) - level, 0)
                    moments += preferred[channel, dimension] * weight
                    masses += weight
                store(mean, (item, dimension, start + x), count - x, moments / (masses + SILENCE))
