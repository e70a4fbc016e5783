"""The fixed front end of Nowlan & Sejnowski (1993): motion energy after Adelson & Bergen (1985)."""

import math
from collections.abc import Sequence

import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.errors import InputError, require_count, require_positive
from neuromotion.ops import blur, normalize, resample
from neuromotion.ops.filters import filter_separable, gaussian_taps
from neuromotion.ops.grids import concatenate
from neuromotion.spaces import Channels, PolarVelocities, Scalar

POOL_STEP_CELLS = 6
"""Energy cells from one pool's centre to the next: 49 cells serve 8 pools."""


class Retina(Area):
    """A difference of Gaussians, which smooths the frame and removes its mean."""

    def __init__(self, centre_px: float = 0.6, surround_px: float = 3.0) -> None:
        super().__init__(Scalar())
        require_positive(centre_px=centre_px, surround_px=surround_px)
        self.centre_px = centre_px
        self.surround_px = surround_px

    def forward(self, drive: Tensor) -> Tensor:
        return blur(drive, self.centre_px) - blur(drive, self.surround_px)


class SimpleCells(Area):
    """Gabor filters, ordered by wavelength, then axis (x, y), then phase (even, odd).

    Args:
        wavelengths_px: one for each spatial frequency.
        envelope: the Gaussian's sigma in wavelengths, so that coarser filters are larger.
        elongation: how much longer the envelope is along the stripes.
        pool_spacing_px: the grid is laid out to give a pool of the next stage for every so many pixels.
    """

    def __init__(
        self,
        wavelengths_px: Sequence[float],
        envelope: float = 0.45,
        elongation: float = 1.2,
        pool_spacing_px: int = 8,
    ) -> None:
        super().__init__(Channels(4 * len(wavelengths_px)), Scalar())
        require_positive(envelope=envelope, elongation=elongation, wavelengths_px=min(wavelengths_px))
        require_count(pool_spacing_px=pool_spacing_px)
        self.wavelengths_px = tuple(wavelengths_px)
        self.envelope = envelope
        self.elongation = elongation
        self.pool_spacing_px = pool_spacing_px
        self.min_size_px = 2 * pool_spacing_px

    def forward(self, drive: Tensor) -> Tensor:
        responses = []
        for wavelength_px in self.wavelengths_px:
            window = gaussian_taps(self.envelope * wavelength_px, drive)
            phase = (torch.arange(len(window)).to(drive) - len(window) // 2) * math.tau / wavelength_px
            even, odd = window * phase.cos(), window * phase.sin()
            even = even - even.sum() * window
            along = gaussian_taps(self.elongation * self.envelope * wavelength_px, drive)
            filters = (along, even), (along, odd), (even, along), (odd.flip(0), along)
            responses += [filter_separable(drive, *taps) for taps in filters]
        grid = tuple(POOL_STEP_CELLS * math.ceil(n / self.pool_spacing_px) + 1 for n in drive.shape[-2:])
        return resample(torch.cat(responses, 1), grid)


class MotionEnergy(Area):
    """Squared quadrature pairs for each wavelength, temporal rate and direction (right, up, left, down).

    The temporal filters are (kt)^n exp(-kt) (1/n! - (kt)^2 / (n+2)!) with n = 3 and 5.

    Args:
        wavelengths_px: those of the simple cells.
        rates_per_frame: k, one for each temporal frequency.
        frames: the length of the temporal filters.
        semisaturation: the summed amplitude at which the normalised responses reach half their limit.
    """

    filters: Tensor

    def __init__(
        self,
        wavelengths_px: Sequence[float],
        rates_per_frame: Sequence[float],
        frames: int = 16,
        semisaturation: float = 0.004,
    ) -> None:
        require_count(3, frames=frames)
        require_positive(semisaturation=semisaturation, rates_per_frame=min(rates_per_frame))
        filters = torch.stack([_temporal_filter(rate, n, frames) for rate in rates_per_frame for n in (3, 5)])
        if not filters.isfinite().all():
            raise InputError(f"rates_per_frame {rates_per_frame} do not fit into {frames} frames.")
        peaks_per_frame = torch.fft.rfft(filters, 256).abs().view(-1, 2, 129).prod(1).argmax(1) / 256
        speeds_px = [float(wavelength * peak) for wavelength in wavelengths_px for peak in peaks_per_frame]
        super().__init__(PolarVelocities(speeds_px, 4), Channels(4 * len(wavelengths_px)))
        self.frames_seen = frames
        self.semisaturation = semisaturation
        self.register_buffer("filters", filters.to(torch.get_default_dtype()), persistent=False)

    def forward(self, drive: Sequence[Tensor]) -> Tensor:
        batch, _, height, width = drive[0].shape
        filtered = self.filters @ concatenate([frame.flatten(0, 1)[None] for frame in drive]).view(
            len(drive), -1
        )
        fast, slow = filtered.view(-1, 2, batch, len(self.drive_space) // 4, 2, 2, height, width).unbind(1)
        (even_fast, odd_fast), (even_slow, odd_slow) = fast.unbind(4), slow.unbind(4)
        energies = [
            (even_fast - sign * odd_slow).square() + (odd_fast + sign * even_slow).square()
            for sign in (1, -1)
        ]
        amplitude = (torch.cat(energies, 3) + 1e-14).sqrt().permute(1, 2, 0, 3, 4, 5)
        return normalize(amplitude.reshape(batch, -1, height, width), self.semisaturation)


def _temporal_filter(rate_per_frame: float, order: int, frames: int) -> Tensor:
    """Oldest frame first, with no response to a still picture and a peak gain of 1."""
    kt = rate_per_frame * (torch.arange(16 * frames, dtype=torch.float64) + 0.5) / 16
    impulse = kt**order * torch.exp(-kt) * (1 / math.factorial(order) - kt**2 / math.factorial(order + 2))
    taps = impulse.view(frames, -1).sum(1).flip(0)
    taps = taps - taps.sum() * taps.abs() / taps.abs().sum()
    return taps / torch.fft.rfft(taps, 256).abs().max()
