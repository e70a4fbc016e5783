"""Motion discontinuities and temporal occlusions, after Beck, Ognibeni & Neumann (2008)."""

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.areas.segmentation import SEGMENT_CHANNELS
from neuromotion.areas.sparse import each_image, sparse_ops
from neuromotion.errors import InputError, require_positive
from neuromotion.ops import blur, resample
from neuromotion.spaces import Channels, Hypotheses, Scalar


class _Integrating(Area):
    """Eq. 6: a moving average with its own last frame, `into: memory`, carried along MT's flow."""

    def __init__(self, drive_space: Channels | Hypotheses, retention: float) -> None:
        super().__init__(Scalar(), drive_space)
        if not 0 <= retention < 1:
            raise InputError(f"retention must be at least 0 and below 1, got {retention!r}.")
        self.input_spaces = {"memory": Scalar(), "support": Scalar()}
        self.retention = retention

    def _integrated(self, activity: Tensor, memory: Tensor | None, mt: Tensor, cell_px: float) -> Tensor:
        if memory is None:
            return activity
        rows, columns = activity.shape[-2:]
        y, x = ((torch.arange(count).to(activity) + 0.5) for count in (rows, columns))
        u, v = mt[:, 0] / cell_px, mt[:, 1] / cell_px
        grid = torch.stack([(x - u) * (2 / columns) - 1, (y[:, None] - v) * (2 / rows) - 1], -1)
        return activity.lerp(F.grid_sample(memory, grid, align_corners=False), self.retention)


class MSTl(_Integrating):
    """Eq. 5: the share of the 5x5 surround that moves otherwise than the centre.

    A connected stretch of discontinuities keeps its strength only if occlusions, `into: support`, lie along it.
    An outline moves with its object, so the last frame's segments, `into: objects`, carry its memory.

    Args:
        stride: that of MT.
        tolerance_px: the difference in velocity that counts half.
        least_support: the mean occlusion along a stretch that keeps half of it.
        retention: lambda of eq. 6.
    """

    pictured = True

    def __init__(
        self,
        drive_space: Hypotheses,
        stride: int = 4,
        tolerance_px: float = 1.1,
        least_support: float = 0.047,
        retention: float = 0.3,
    ) -> None:
        super().__init__(drive_space, retention)
        require_positive(stride=stride, tolerance_px=tolerance_px, least_support=least_support)
        self.input_spaces["objects"] = Channels(SEGMENT_CHANNELS)
        self.cell_px = stride
        self.tolerance_px = tolerance_px
        self.least_support = least_support

    def forward(
        self,
        drive: Tensor,
        support: Tensor | None = None,
        memory: Tensor | None = None,
        objects: Tensor | None = None,
    ) -> Tensor:
        occlusion = (
            None
            if support is None
            else F.interpolate(blur(support.abs(), self.cell_px / 2), drive.shape[-2:])
        )
        flow = drive[:, :2]
        if objects is not None:
            labels, velocities = F.interpolate(objects[:, :3], drive.shape[-2:]).split([1, 2], 1)
            nearby, index = F.max_pool2d(labels, 7, 1, 3, return_indices=True)
            flow = (
                velocities.flatten(2)
                .gather(2, index.flatten(2).expand(-1, 2, -1))
                .view_as(flow)
                .where(nearby > 0, flow)
            )
        return self._integrated(each_image(self._contrast, drive, occlusion), memory, flow, self.cell_px)

    def _contrast(self, mt: np.ndarray, occlusion: np.ndarray | None) -> np.ndarray:
        from scipy import ndimage

        contrast = sparse_ops("hypotheses").motion_contrast(mt, self.tolerance_px)
        if occlusion is None:
            return contrast
        stretches = ndimage.label(contrast[0] > 0.15)[0]
        sums, masses = (
            np.bincount(stretches.ravel(), weights.ravel()) for weights in (contrast * occlusion, contrast)
        )
        along_stretch = (sums / (masses + 1e-9))[stretches] * (stretches > 0)
        support = along_stretch * ndimage.gaussian_filter(occlusion[0], 1.0)
        # Enough is left for the occlusions to find a new boundary on the next iteration.
        return contrast * (0.1 + 0.9 * support / (support + self.least_support**2)).astype(np.float32)


class TemporalOcclusion(_Integrating):
    """Eq. 7: the fall in motion energy from the past frame pair to the future one.

    It is positive where a surface is about to be covered, and negative where it was just uncovered.
    Away from discontinuities, `into: support`, only a hundredth is left.

    Args:
        sigma_px: the pool of the energies.
        least_support: the discontinuity that lets half through.
        retention: lambda of eq. 6; the flow for it comes from MT with `into: motion`.
    """

    def __init__(
        self,
        drive_space: Channels,
        mt_space: Hypotheses,
        sigma_px: float = 1.5,
        least_support: float = 0.035,
        retention: float = 0.3,
    ) -> None:
        super().__init__(drive_space, retention)
        require_positive(sigma_px=sigma_px, least_support=least_support)
        self.input_spaces["motion"] = mt_space
        self.sigma_px = sigma_px
        self.least_support = least_support

    def forward(
        self, drive: Tensor, motion: Tensor, support: Tensor | None = None, memory: Tensor | None = None
    ) -> Tensor:
        past, future = drive[:, 3:4], drive[:, 4:5]
        contrast = blur(past - future, self.sigma_px)
        if (unseen := past.amax((2, 3), keepdim=True) == 0).any():
            # A clip's first pair has no past, so the energy around each place stands in for it.
            contrast = torch.where(unseen, (contrast + blur(future, 4 * self.sigma_px)).relu(), contrast)
        if support is not None:
            nearby = blur(support, 1.0).square()
            contrast = contrast * resample(
                0.01 + nearby / (nearby + self.least_support**2), contrast.shape[-2:]
            )
        return self._integrated(contrast, memory, resample(motion[:, :2], contrast.shape[-2:]), 1)
