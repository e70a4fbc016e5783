"""The twin of `ops.contours`."""

import math

import numpy as np
from torch import Tensor

from neuromotion.ops.filters import blur, gaussian_taps
from neuromotion.ops.kernels.lanes import (
    LANES,
    absolute,
    bits_of,
    from_bits,
    load,
    maximum,
    spread,
    square_root,
    store,
)
from neuromotion.ops.kernels.memory import empty
from neuromotion.ops.kernels.rows import clamp, filter_along, repeat_ends
from neuromotion.ops.kernels.runtime import Kernel, LightKernel, helper, require_shapes, scratch

_BITS_OF_ONE = float(0x3F800000)


def steer_normalized(basis: Tensor, mixing: Tensor, sigma_px: float, semisaturation: float) -> Tensor:
    require_shapes(mixing.ndim == 2 and mixing.shape[1] == basis.shape[1], basis=basis, mixing=mixing)
    batch, _, height, width = basis.shape
    summed, out = empty(batch, 1, height, width), empty(batch, len(mixing), height, width)
    _steer_rows(batch * height, basis, mixing, summed[:0], 0.0, summed)
    _steer_rows(batch * height, basis, mixing, blur(summed, sigma_px), float(semisaturation), out)
    return out


@LightKernel
def _steer_rows(
    first: int,
    stop: int,
    basis: np.ndarray,
    mixing: np.ndarray,
    pool: np.ndarray,
    semisaturation: float,
    out: np.ndarray,
) -> None:
    """The responses over `pool`; or their summed magnitudes, if `pool` is empty."""
    _, filters, height, width = basis.shape
    for job in range(first, stop):
        item, y = divmod(job, height)
        for x in range(0, width, LANES):
            summed = spread(0)
            gain = 1 / (semisaturation + load(pool, (item, 0, y, x), width - x)) if len(pool) else summed
            for channel in range(len(mixing)):
                response = spread(0)
                for index in range(filters):
                    response += mixing[channel, index] * load(basis, (item, index, y, x), width - x)
                summed += absolute(response)
                if len(pool):
                    store(out, (item, channel, y, x), width - x, response * gain)
            if not len(pool):
                store(out, (item, 0, y, x), width - x, summed)


def sharpen_orientations(responses: Tensor, sigma_px: float, sharpening: float) -> Tensor:
    out = empty(*responses.shape)
    taps = gaussian_taps(sigma_px, responses) if sigma_px else responses.new_ones(1)
    _sharpen_rows(len(responses) * responses.shape[2], responses, taps, float(sharpening), out)
    return out


@LightKernel
def _sharpen_rows(
    first: int, stop: int, responses: np.ndarray, taps: np.ndarray, sharpening: float, out: np.ndarray
) -> None:
    _, channels, height, width = responses.shape
    radius = len(taps) // 2
    lines, energy = scratch(channels, width + 2 * radius + LANES), scratch(channels, LANES)
    for job in range(first, stop):
        item, y = divmod(job, height)
        for channel in range(channels):
            for x in range(0, width, LANES):
                value = spread(0)
                for tap in range(len(taps)):
                    source = (item, channel, clamp(y + tap - radius, height), x)
                    value += taps[tap] * absolute(load(responses, source, width - x))
                store(lines, (channel, radius + x), LANES, value)
            repeat_ends(lines, channel, radius, radius + width, width + 2 * radius)
        for x in range(0, width, LANES):
            summed = spread(0)
            for channel in range(channels):
                value = filter_along(lines, channel, x, taps)
                store(energy, (channel, 0), LANES, value)
                summed += value
            for channel in range(channels):
                value = load(energy, (channel, 0), LANES) - sharpening / channels * summed
                store(out, (item, channel, y, x), width - x, maximum(value, 0))


def junction_strength(contours: Tensor, steps_px: Tensor, threshold: float) -> Tensor:
    batch, channels, height, width = contours.shape
    require_shapes(
        steps_px.shape == (channels, 2) and bool(steps_px.isfinite().all()), contours=contours, steps=steps_px
    )
    out = empty(batch, 1, height, width)
    _junction_rows(
        batch * height, contours, steps_px, int(2 * steps_px.abs().max()) + 2, float(threshold), out
    )
    return out


@Kernel
def _junction_rows(
    first: int,
    stop: int,
    contours: np.ndarray,
    steps: np.ndarray,
    margin: int,
    threshold: float,
    out: np.ndarray,
) -> None:
    _, channels, height, width = contours.shape
    lines, arms = scratch(4, width + 2 * margin + LANES), scratch(2 * channels, width + LANES)
    for job in range(first, stop):
        item, y = divmod(job, height)
        for channel in range(channels):
            for sample, reach in enumerate((1, 2, -1, -2)):
                down = reach * steps[channel, 1]
                whole = math.floor(down)
                for x in range(0, width, LANES):
                    above = load(contours, (item, channel, clamp(y + whole, height), x), width - x)
                    below = load(contours, (item, channel, clamp(y + whole + 1, height), x), width - x)
                    store(lines, (sample, margin + x), LANES, above + (down - whole) * (below - above))
                repeat_ends(lines, sample, margin, margin + width, width + 2 * margin)
            for side in range(2):
                right = (1 - 2 * side) * steps[channel, 0]
                for x in range(0, width, LANES):
                    near, far = (
                        _between(lines, 2 * side, margin + x, right),
                        _between(lines, 2 * side + 1, margin + x, 2 * right),
                    )
                    store(
                        arms, (side * channels + channel, x), LANES, square_root(maximum(near * far, 1e-18))
                    )
        for x in range(0, width, LANES):
            summed = spread(0)
            for channel in range(channels):
                other = (channel - channels // 2) % channels
                through = load(arms, (channel, x), LANES) * load(arms, (channels + channel, x), LANES)
                crossing = load(arms, (other, x), LANES) + load(arms, (channels + other, x), LANES)
                summed += maximum(_cube_root(maximum(through * crossing, 1e-18)) - threshold, 0)
            store(out, (item, 0, y, x), width - x, summed)


@helper
def _between(lines: np.ndarray, row: int, x: int, offset: float) -> np.ndarray:
    whole = math.floor(offset)
    before = load(lines, (row, x + whole), LANES)
    return before + (offset - whole) * (load(lines, (row, x + whole + 1), LANES) - before)


@helper
def _cube_root(x: np.ndarray) -> np.ndarray:
    """A third of the logarithm is within 6%; three Newton steps reach full precision."""
    root = from_bits((bits_of(x) - _BITS_OF_ONE) * (1 / 3) + _BITS_OF_ONE)
    for _ in range(3):
        root = (2 * root + x / (root * root)) * (1 / 3)
    return root
