"""The stereo cells of Beck & Neumann (2010), built from sections 2.1-2.3 and 3.3, which give no equations."""

import torch
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.areas.grouping import along
from neuromotion.errors import InputError, require_positive
from neuromotion.ops import blur, compete, modulate, pool, resample
from neuromotion.spaces import DirectionsInDepth, Disparities, FeatureSpace, Orientations, PolarVelocities


class V2Stereo(Area):
    """Bipole cells in every depth layer. Both lobes together complete a contour across a gap.

    Args:
        form_space: the orientations of the contours, which come with `into: form`.
        layers_space: that of `MTMotionStereo`, whose feedback comes with `into: layers`.
        lobe_px: the distance of each lobe's centre.
        stride: pixels between neighbouring cells.
        occlusion: how strongly a contour inhibits those in farther layers at the same place.
    """

    pictured = True

    def __init__(
        self,
        space: Disparities,
        form_space: Orientations,
        layers_space: FeatureSpace,
        lobe_px: float = 10.0,
        stride: int = 2,
        occlusion: float = 10.0,
        semisaturation: float = 0.02,
    ) -> None:
        super().__init__(space)
        require_positive(lobe_px=lobe_px, stride=stride, semisaturation=semisaturation)
        self.input_spaces = {"form": form_space, "layers": layers_space}
        self.form_space = form_space
        self.lobe_px = lobe_px
        self.stride = stride
        self.occlusion = occlusion
        self.semisaturation = semisaturation

    def forward(self, drive: Tensor, form: Tensor, layers: Tensor | None = None) -> Tensor:
        depths, contours = (pool(x, self.stride, self.stride) for x in (drive, form))
        depths = (
            depths - 1.5 * depths.mean(1, keepdim=True)
        ).relu()  # a blank place matches at every disparity
        oriented = (depths[:, :, None] * contours[:, None]).flatten(1, 2)
        lobes = [along(oriented, self.form_space, side * self.lobe_px / self.stride) for side in (-1, 1)]
        grouped = (oriented + torch.minimum(*lobes)).unflatten(1, (len(self.space), -1)).sum(2)
        if layers is not None:
            grouped = modulate(grouped, layers.unflatten(1, (len(self.space), -1)).sum(2))
        # The next two layers belong to the same surface.
        nearer = (self.space.preferred + 2 < self.space.preferred.T).to(drive)
        hidden = self.occlusion * (nearer @ grouped.flatten(2)).view_as(grouped)
        return grouped / (self.semisaturation + grouped.sum(1, keepdim=True) + hidden)


class MTMotionStereo(Area):
    """MT cells tuned to direction and disparity: driven by MT, and enhanced by V2 with `into: depth`.

    Its own feedback, with `into: binding`, binds a direction to a layer where two cross.

    Args:
        sigma_cells: the pool of the drive and of that feedback.
    """

    def __init__(
        self,
        space: DirectionsInDepth,
        drive_space: PolarVelocities,
        depth_space: Disparities,
        sigma_cells: float = 2.0,
        semisaturation: float = 1.0,
    ) -> None:
        super().__init__(space, drive_space)
        if space.shape != (len(depth_space), drive_space.shape[1]):
            raise InputError("space needs a row for each of depth_space, and the directions of drive_space.")
        require_positive(semisaturation=semisaturation)
        self.input_spaces = {"depth": depth_space, "binding": space}
        self.sigma_cells = sigma_cells
        self.semisaturation = semisaturation

    def forward(self, drive: Tensor, depth: Tensor | None = None, binding: Tensor | None = None) -> Tensor:
        directions = blur(drive.unflatten(1, self.drive_space.shape).sum(1), self.sigma_cells)
        directions = directions.repeat(1, self.space.shape[0], 1, 1)
        if depth is not None:
            directions = modulate(
                directions, resample(depth, drive.shape[-2:]).repeat_interleave(self.space.shape[1], 1)
            )
        context = None if binding is None else blur(binding, self.sigma_cells)
        return compete(directions, context, semisaturation=self.semisaturation)
