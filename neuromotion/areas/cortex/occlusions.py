"""Which places lose their match to another surface."""

from collections.abc import Sequence

import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.declaring import declared, positive
from neuromotion.ops import blur
from neuromotion.ops.filters import gradients
from neuromotion.ops.mismatch import mismatch_along
from neuromotion.ops.warping import arrivals, returns_home, stays_in_view
from neuromotion.spaces import Hypotheses

_SHARPNESS = 12.0
"""Of two places that claim one place of the other frame, the worse match counts this power of e less for each unit."""


def unrivalled(slopes: Tensor, other_slopes: Tensor, flow: Tensor, tolerance_cells: float) -> Tensor:
    """(B, 1, H, W): near 0 where the flow leads to a place that a better match claims, at another velocity."""
    claims = (-_SHARPNESS * blur(mismatch_along(slopes, other_slopes, flow, 0.01, 0.0), 1.0)).exp()
    sums = blur(arrivals(torch.cat([claims * flow, claims], 1), flow), 0.5)
    return returns_home(flow, -sums[:, :2] / (sums[:, 2:] + 1e-9), tolerance_cells)


@declared
class RivalOcclusions(Area):
    """Positive where the flow (`into: motion`) leads to another surface's place in the next frame, or out of view.

    Negative where it leads back to another's place in the last frame, which a clip's first pair does not have.
    """

    tolerance_px: float = positive(
        1.5, "the difference from the winner's velocity that gives half the activity"
    )
    frames_seen = 3

    def __post_init__(self) -> None:
        self.input_spaces = {"motion": Hypotheses(1)}

    def forward(self, drive: Sequence[Tensor], motion: Tensor) -> Tensor:
        (past, present, future), flow = (gradients(frame) for frame in drive), motion[:, :2]
        has_past = (drive[0] - drive[1]).abs().amax((2, 3), keepdim=True) > 0
        covered = 1 - unrivalled(present, future, flow, self.tolerance_px) * stays_in_view(flow)
        return covered - has_past * (1 - covered) * (1 - unrivalled(present, past, -flow, self.tolerance_px))
