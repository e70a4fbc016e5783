"""Border ownership from occlusion regions: Fig. 6 of Beck et al. (2008)."""

import numpy as np
from torch import Tensor

from neuromotion.areas.base import Area
from neuromotion.areas.lists import each_image, kernels
from neuromotion.areas.mst.segmentation import SEGMENT_CHANNELS
from neuromotion.declaring import declared, number
from neuromotion.spaces import Channels, Scalar


@declared
class BorderOwnership(Area):
    """The segmentation's channels, then the label of the surface that covers or uncovers each pixel; else -1.

    Where two surfaces claim one place of the next or the last frame, the one with more occlusion, which
    comes with `into: occlusions`, is behind, and the other one owns the border.
    """

    least_difference: float = number(0.03, "in occlusion between the two")

    def __post_init__(self) -> None:
        self.space, self.drive_space = Channels(SEGMENT_CHANNELS + 1), Channels(SEGMENT_CHANNELS)
        self.input_spaces = {"occlusions": Scalar()}

    def forward(self, drive: Tensor, occlusions: Tensor) -> Tensor:
        def assign(segments: np.ndarray, occlusion: np.ndarray) -> np.ndarray:
            # A clip's first pair shows no disocclusion, and too little to tell the sides of a border apart.
            least = self.least_difference if occlusion.min() < 0 else np.inf
            owners = kernels("regions").find_owners(segments, occlusion[0], least)
            return np.concatenate([segments, owners[None]])

        return each_image(assign, drive, occlusions)
