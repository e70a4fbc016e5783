"""Small things that move fast, which the coarse scales blur away; of no paper."""

from collections.abc import Sequence

import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.declaring import count, declared, fixed, nonnegative, option, positive
from neuromotion.ops import blur, pool
from neuromotion.ops.filters import gradients
from neuromotion.ops.slopes import squared_length
from neuromotion.ops.windows import best_shifts, window_matches
from neuromotion.spaces import Channels


@declared
class BestShifts(Area):
    """The shift (u, v) in pixels at which each small window matches best: to the later frame, and then back."""

    spacing_px: int = count(3, "pixels between samples")
    reach_samples: int = count(14, "the largest shift along each axis")
    stride_samples: int = count(3, "samples between cells")
    semisaturation: float = positive(0.002, "the slope, in luminance per sample, that counts as contrast")
    slowness: float = nonnegative(0.05, "what the longest shift's match must gain on standstill's")
    backward: bool = fixed(option(True, "whether to give the shifts back too"))
    frames_seen = 2

    def __post_init__(self) -> None:
        self.space, self.stride = Channels(4 if self.backward else 2), self.spacing_px * self.stride_samples
        self.scratch_channels = 4 * (2 * self.reach_samples + 1) ** 2

    def forward(self, drive: Sequence[Tensor]) -> Tensor:
        slopes = gradients(pool(torch.cat(list(drive)), 0.7 * self.spacing_px, self.spacing_px))
        slopes = slopes * (blur(squared_length(slopes), 1.5) + self.semisaturation**2).rsqrt()
        (earlier, later), reach = slopes.chunk(2), self.reach_samples
        slopes, others = (slopes, torch.cat([later, earlier])) if self.backward else (earlier, later)
        steps = torch.arange(-reach, reach + 1, device=slopes.device).to(slopes)
        matches = window_matches(slopes, others, reach, self.stride_samples, 0.3)
        shifts = best_shifts(matches - torch.hypot(steps[:, None], steps) * (self.slowness / reach))
        spacings_px = shifts.new_tensor([drive[0].shape[dim] / slopes.shape[dim] for dim in (-1, -2)])
        return torch.cat((shifts * spacings_px).movedim(3, 1).split(len(earlier)), 1)
