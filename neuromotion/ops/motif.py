"""The motif that the cortical areas share: modulate, filter, normalise."""

import torch
from torch import Tensor

from neuromotion.ops.bands import at_once, in_bands
from neuromotion.ops.dispatch import fusable
from neuromotion.ops.grids import pool, resample

ChannelKernel = tuple[Tensor, Tensor]
"""Weights along the rows and along the columns of a feature axis, each (to, from)."""


@fusable
def modulate(drive: Tensor, modulation: Tensor | None = None, tonic: Tensor | None = None) -> Tensor:
    """drive * (1 + modulation) + tonic. Both signals may come on a coarser grid."""
    if modulation is not None:
        drive = drive.addcmul(drive, resample(modulation, drive.shape[-2:]))
    return drive if tonic is None else drive + resample(tonic, drive.shape[-2:])


@fusable
def smooth_channels(x: Tensor, kernel: ChannelKernel) -> Tensor:
    """Filter along a feature axis whose channels form a table, stored row by row."""
    rows, columns = kernel
    table = columns @ x.reshape(-1, len(columns), x.shape[-2] * x.shape[-1])
    return (rows @ table.view(len(x), len(rows), -1)).view(x.shape)


def normalize(x: Tensor, semisaturation: float) -> Tensor:
    """Shunting inhibition: divide by the summed activity of all channels at the same place."""
    return x / (semisaturation + x.sum(1, keepdim=True))


def ramp(x: Tensor, low: float, high: float) -> Tensor:
    """0 up to `low`, 1 from `high`, and linear between."""
    return ((x - low) / (high - low)).clamp(0, 1)


@fusable
def cascade(
    drive: Tensor,
    modulation: Tensor | None = None,
    tonic: Tensor | None = None,
    *,
    kernel: ChannelKernel,
    semisaturation: float,
    sigma_px: float = 0.0,
    stride: float = 1,
) -> Tensor:
    """Modulate, square, pool over space, smooth over features, normalise."""

    def respond(x: Tensor, *signals: Tensor | None) -> Tensor:
        return normalize(integrate(modulate(x, *signals), kernel, sigma_px, stride), semisaturation)

    return respond(drive, modulation, tonic) if sigma_px else in_bands(respond, drive, modulation, tonic)


@fusable
def integrate(drive: Tensor, kernel: ChannelKernel, sigma_px: float = 0.0, stride: float = 1) -> Tensor:
    """Square, pool over space, smooth over features."""
    if sigma_px:
        parts = drive.split(4 * at_once(drive[:, 0], drive.shape[1]), 1)
        return smooth_channels(torch.cat([pool(x.square(), sigma_px, stride) for x in parts], 1), kernel)
    return in_bands(lambda band: smooth_channels(band.square(), kernel), drive)


@fusable
def compete(
    drive: Tensor,
    modulation: Tensor | None = None,
    tonic: Tensor | None = None,
    *,
    semisaturation: float,
    inhibition: float = 1.0,
    squared: bool = False,
) -> Tensor:
    """Modulate, square if asked, and divide by semisaturation + inhibition * the sum over channels."""

    def respond(x: Tensor, *signals: Tensor | None) -> Tensor:
        biased = modulate(x, *signals)
        biased = biased.square() if squared else biased
        return biased / (semisaturation + inhibition * biased.sum(1, keepdim=True))

    return in_bands(respond, drive, modulation, tonic)


def shunt(excitation: Tensor, inhibition: Tensor, semisaturation: float, gain: float) -> Tensor:
    """excitation / (semisaturation + gain * inhibition)."""
    return excitation / (semisaturation + gain * inhibition)


@fusable
def amplify(x: Tensor, gain: float) -> Tensor:
    """x * gain."""
    return x * gain


@fusable
def add(x: Tensor, other: Tensor) -> Tensor:
    """x + other."""
    return x + other
