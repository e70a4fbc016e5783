"""Bipole cells: A19-A21 of Beck & Neumann (2010)."""

from torch import Tensor

from neuromotion.areas.base import Area, require_kind_of_space
from neuromotion.declaring import declared, given, positive
from neuromotion.ops import compete
from neuromotion.ops.contours import along
from neuromotion.spaces import Orientations


@declared
class V2Bipole(Area):
    """A19-A21: answers where a contour runs on through both lobes of the receptive field."""

    space: Orientations = given("the contour orientations")
    spacing_px: float = positive(5.0, "each lobe samples the contour at this distance and at twice it")
    semisaturation: float = positive(0.05, "of the normalisation over orientations")
    pictured = True

    def __post_init__(self) -> None:
        require_kind_of_space(self.space, Orientations)

    def forward(self, drive: Tensor) -> Tensor:
        grouped = drive
        for reach in (-2, -1, 1, 2):
            grouped = grouped.minimum(along(drive, self.space.preferred[:, 0], reach * self.spacing_px))
        return compete(grouped, semisaturation=self.semisaturation)
