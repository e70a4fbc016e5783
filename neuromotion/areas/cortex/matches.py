"""V1's detectors: one band of normalised matches for each scale."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.areas.base import Area, require_kind_of_space
from neuromotion.declaring import count, declared, derived, fixed, given, option, positive
from neuromotion.ops import blur, pool
from neuromotion.ops.filters import gradients
from neuromotion.ops.slopes import squared_length
from neuromotion.ops.windows import best_shifts, window_matches, window_means
from neuromotion.spaces import Channels, FeatureSpace, LogPolarVelocities

SUMMARIES = 4
"""A band's first channels: its contrast, its best match, how many shifts match, and the match at standstill."""
FIRST_MATCH = SUMMARIES + 2
"""Between them and the matches lies the best shift (u, v), in pixels."""
_NEAR_REACH = 4
_NARROW_BELOW_SAMPLES = 3.0
"""Slower channels lie closer together than the shifts, and are interpolated. Faster ones pool over shifts."""
_SHARPNESS = 10.0
"""A fast channel's pool is a soft maximum, with this gain."""


@declared
class WindowMatches(Area):
    """How well each window's slopes of luminance reappear at each velocity within reach: 1 at best, 0 by chance.

    The activity is four summaries, the best shift, and then the matches of the slowest channels of `velocity_space`.
    """

    velocity_space: FeatureSpace = given("log-polar velocities")
    spacing_px: int = count(1, "pixels between samples")
    stride_samples: int = count(2, "samples between cells")
    reach_samples: int = count(7, "the largest shift along each axis", least=_NEAR_REACH)
    sigma_samples: float = positive(0.8, "the blur before the slopes are taken")
    semisaturation: float = positive(0.001, "the slope, in luminance per sample, that halves a match")
    second_order: bool = fixed(
        option(False, "whether to follow the contrast of fine texture, and not luminance")
    )
    frames_seen = 2
    _narrow: Tensor = derived(init=False)
    _broad: Tensor = derived(init=False)

    def __post_init__(self) -> None:
        velocities = require_kind_of_space(self.velocity_space, LogPolarVelocities)
        assert isinstance(velocities, LogPolarVelocities)
        shifts = velocities.preferred / self.spacing_px
        speeds = shifts.norm(dim=1)
        narrow, within = speeds < _NARROW_BELOW_SAMPLES, speeds < self.reach_samples - 0.9
        side = 2 * _NEAR_REACH + 1
        places = shifts[narrow][None, None] / _NEAR_REACH
        interpolation = F.grid_sample(
            torch.eye(side**2).view(1, -1, side, side), places, "bicubic", "border", True
        )
        steps = torch.arange(-self.reach_samples, self.reach_samples + 1.0)
        distances = torch.cdist(torch.cartesian_prod(steps, steps).flip(1), shifts[within & ~narrow])
        widths = velocities.widths_px[within & ~narrow] / self.spacing_px
        tuning = (-0.5 * (distances / widths).square()).softmax(0)
        self.register_buffer("_narrow", interpolation[0, :, 0], persistent=False)
        self.register_buffer("_broad", tuning * (tuning > 1e-7), persistent=False)
        self.space, self.stride = (
            Channels(FIRST_MATCH + int(within.sum())),
            self.spacing_px * self.stride_samples,
        )
        self.scratch_channels = 3 * len(steps) ** 2

    def forward(self, drive: Sequence[Tensor]) -> Tensor:
        slopes = gradients(self._samples(torch.cat(list(drive))))
        # Halfway to unit contrast, so that an edge outweighs a faint grain beside it, but does not drown it.
        energy = squared_length(slopes)
        earlier, later = (slopes * (blur(energy, 1.5) + self.semisaturation**2).rsqrt().sqrt()).chunk(2)
        reach = self.reach_samples
        matches = window_matches(earlier, later, reach, self.stride_samples, self.semisaturation**0.5)
        near = slice(reach - _NEAR_REACH, reach + _NEAR_REACH + 1)
        likelihoods = (_SHARPNESS * matches.flatten(3)).exp()
        contrast = (window_means(energy[: len(earlier), 0], self.stride_samples) + 1e-12).sqrt()
        best, total = likelihoods.amax(3), likelihoods.sum(3)
        summaries = contrast, best.log() / _SHARPNESS, (total / best).log(), matches[..., reach, reach]
        parts = [
            torch.stack(summaries, 3),
            self.spacing_px * best_shifts(matches),
            matches[..., near, near].flatten(3) @ self._narrow,
            (likelihoods @ self._broad).log() / _SHARPNESS,
        ]
        return torch.cat(parts, 3).movedim(3, 1)

    def _samples(self, frames: Tensor) -> Tensor:
        if not self.second_order:
            return pool(frames, self.sigma_samples * self.spacing_px, self.spacing_px)
        texture = squared_length(gradients(frames))
        return 0.02 * (pool(texture, self.sigma_samples * self.spacing_px, self.spacing_px) + 1e-4).log()
