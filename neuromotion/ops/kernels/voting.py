"""The twin of `ops.voting`."""

import numpy as np
from torch import Tensor

from neuromotion.ops.kernels.forking import own_jobs
from neuromotion.ops.kernels.lanes import LANES, load, minimum, spread, store
from neuromotion.ops.kernels.memory import empty
from neuromotion.ops.kernels.mismatch import falloff
from neuromotion.ops.kernels.rows import load_repeating
from neuromotion.ops.kernels.runtime import LightKernel, require_shapes, scratch
from neuromotion.ops.kernels.warping import require_flow
from neuromotion.ops.voting import PEAK_STEPS, Offsets


def choose(flows: Tensor, mismatch: Tensor, handicaps: Tensor, softness: float) -> Tensor:
    require_flow(flows, mismatch=mismatch)
    fits = flows.shape[1] == 2 * mismatch.shape[1] == 2 * len(handicaps)
    require_shapes(fits, flows=flows, mismatch=mismatch, handicaps=handicaps)
    out = empty(len(flows), 2, *flows.shape[2:])
    _choose(len(flows) * flows.shape[2], flows, mismatch, handicaps, 1 / softness, out)
    return out


@LightKernel
def _choose(
    first: int,
    stop: int,
    flows: np.ndarray,
    mismatch: np.ndarray,
    handicaps: np.ndarray,
    sharpness: float,
    out: np.ndarray,
) -> None:
    _, candidates, height, width = mismatch.shape
    for job in own_jobs(first, stop):
        item, y = divmod(job, height)
        for x in range(0, width, LANES):
            count, best = width - x, spread(np.inf)
            for k in range(candidates):
                best = minimum(best, load(mismatch, (item, k, y, x), count) + handicaps[k])
            total, u, v = spread(0), spread(0), spread(0)
            for k in range(candidates):
                activity = falloff((load(mismatch, (item, k, y, x), count) + handicaps[k] - best) * sharpness)
                total += activity
                u += activity * load(flows, (item, 2 * k, y, x), count)
                v += activity * load(flows, (item, 2 * k + 1, y, x), count)
            store(out, (item, 0, y, x), count, u / total)
            store(out, (item, 1, y, x), count, v / total)


def consensus(
    flow: Tensor, luminance: Tensor, votes: Tensor, offsets: Offsets, edge_contrast: float, width_px: float
) -> Tensor:
    require_flow(flow, luminance=luminance, votes=votes)
    out = empty(len(flow), 2, *flow.shape[2:])
    constants = 1 / edge_contrast**2, float(width_px) ** 2
    _agree(len(flow) * flow.shape[2], flow, luminance, votes, np.array(offsets, np.intp), constants, out)
    return out


@LightKernel
def _agree(
    first: int,
    stop: int,
    flow: np.ndarray,
    luminance: np.ndarray,
    votes: np.ndarray,
    offsets: np.ndarray,
    constants: tuple[float, float],
    out: np.ndarray,
) -> None:
    edge_sharpness, squared_width = constants
    _, _, height, width = flow.shape
    voters = scratch(len(offsets), 3 * LANES)
    for job in own_jobs(first, stop):
        item, y = divmod(job, height)
        for x in range(0, width, LANES):
            own = load(luminance, (item, 0, y, x), width - x)
            total, peak_u, peak_v = spread(0), spread(0), spread(0)
            for k in range(len(offsets)):
                row, column = y + offsets[k, 1], x + offsets[k, 0]
                step = load_repeating(luminance, item, 0, row, column) - own
                unlike = 1 + edge_sharpness * step * step
                weight = load_repeating(votes, item, 0, row, column) / (unlike * unlike) + 1e-12
                u, v = load_repeating(flow, item, 0, row, column), load_repeating(flow, item, 1, row, column)
                for part, value in enumerate((weight, u, v)):
                    store(voters, (k, part * LANES), LANES, value)
                total, peak_u, peak_v = total + weight, peak_u + weight * u, peak_v + weight * v
            peak_u, peak_v = peak_u / total, peak_v / total
            for _ in range(PEAK_STEPS):
                total, step_u, step_v = spread(0), spread(0), spread(0)
                for k in range(len(offsets)):
                    u, v = (
                        load(voters, (k, LANES), LANES) - peak_u,
                        load(voters, (k, 2 * LANES), LANES) - peak_v,
                    )
                    pull = load(voters, (k, 0), LANES) / (u * u + v * v + squared_width)
                    total, step_u, step_v = total + pull, step_u + pull * u, step_v + pull * v
                peak_u, peak_v = peak_u + step_u / total, peak_v + step_v / total
            store(out, (item, 0, y, x), width - x, peak_u)
            store(out, (item, 1, y, x), width - x, peak_v)
