"""Small things that move fast, which the coarse scales blur away; of no paper."""

from collections.abc import Sequence

import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.declaring import count, declared, nonnegative, positive
from neuromotion.ops import blur, pool
from neuromotion.ops.filters import gradients
from neuromotion.ops.slopes import squared_length
from neuromotion.ops.windows import window_matches
from neuromotion.spaces import Channels


@declared
class BestShifts(Area):
    """The shift (u, v) in pixels at which each small window matches best: to the later frame, and then back."""

    spacing_px: int = count(3, "pixels between samples")
    reach_samples: int = count(14, "the largest shift along each axis")
    stride_samples: int = count(3, "samples between cells")
    semisaturation: float = positive(0.002, "the slope, in luminance per sample, that counts as contrast")
    slowness: float = nonnegative(0.05, "what the longest shift's match must gain on standstill's")
    frames_seen = 2

    def __post_init__(self) -> None:
        self.space, self.stride = Channels(4), self.spacing_px * self.stride_samples
        self.scratch_channels = 4 * (2 * self.reach_samples + 1) ** 2

    def forward(self, drive: Sequence[Tensor]) -> Tensor:
        slopes = gradients(pool(torch.cat(list(drive)), 0.7 * self.spacing_px, self.spacing_px))
        slopes = slopes * (blur(squared_length(slopes), 1.5) + self.semisaturation**2).rsqrt()
        others, reach = torch.cat(slopes.chunk(2)[::-1]), self.reach_samples
        steps = torch.arange(-reach, reach + 1, device=slopes.device).to(slopes)
        matches = window_matches(slopes, others, reach, self.stride_samples, 0.3)
        matches = (matches - torch.hypot(steps[:, None], steps) * (self.slowness / reach)).flatten(3)
        top, best = matches.max(3, keepdim=True)
        shifts = []
        for dim, step, index in ((-1, 1, best % len(steps)), (-2, len(steps), best // len(steps))):
            before, after = (
                matches.gather(3, (best + x).clamp(0, len(steps) ** 2 - 1)) for x in (-step, step)
            )
            vertex = 0.5 * (after - before) / (2 * top - before - after + 1e-3)
            shifts.append((index - reach + vertex) * (drive[0].shape[dim] / slopes.shape[dim]))
        return torch.cat(torch.cat(shifts, 3).movedim(3, 1).chunk(2), 1)
