"""Motion discontinuity cells: eqs. 4-6 of Beck et al. (2008)."""

import numpy as np
import torch.nn.functional as F
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.areas.lists import each_image, kernels
from neuromotion.areas.mst.memory import integrated
from neuromotion.areas.mst.segmentation import SEGMENT_CHANNELS
from neuromotion.declaring import declared, fixed, given, positive, share
from neuromotion.ops import blur
from neuromotion.spaces import Channels, Hypotheses, Scalar


@declared
class MSTl(Area):
    """Eq. 5: the share of the 5x5 surround that moves otherwise than the centre.

    A connected stretch of discontinuities keeps its strength only if occlusions, `into: support`, lie along it.
    An outline moves with its object, so the last frame's segments, `into: objects`, carry its `memory`.
    """

    drive_space: Hypotheses = given("MT's")
    stride: int = fixed(positive(4, "that of MT, in pixels"))
    tolerance_px: float = positive(1.1, "the difference in velocity that counts half")
    least_support: float = positive(0.047, "the mean occlusion along a stretch that keeps half of it")
    retention: float = share(0.3, "lambda of eq. 6")
    pictured = True

    def __post_init__(self) -> None:
        self.input_spaces = {"memory": Scalar(), "support": Scalar(), "objects": Channels(SEGMENT_CHANNELS)}

    def forward(
        self,
        drive: Tensor,
        support: Tensor | None = None,
        memory: Tensor | None = None,
        objects: Tensor | None = None,
    ) -> Tensor:
        occlusion = (
            None if support is None else F.interpolate(blur(support.abs(), self.stride / 2), drive.shape[-2:])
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
        return integrated(
            each_image(self._contrast, drive, occlusion), memory, flow / self.stride, self.retention
        )

    def _contrast(self, mt: np.ndarray, occlusion: np.ndarray | None) -> np.ndarray:
        from scipy import ndimage

        contrast = kernels("hypotheses").motion_contrast(mt, self.tolerance_px)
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
