"""The Marr-Ullman detector of Beck & Neumann (2010)."""

import math

from torch import Tensor

from neuromotion.ops.dispatch import fusable
from neuromotion.ops.filters import blur
from neuromotion.ops.grids import advect


@fusable
def change_agreement(
    earlier: Tensor,
    later: Tensor,
    shifts_px: Tensor,
    sigma_px: float,
    semisaturation: float,
    threshold: float,
    background: Tensor,
) -> Tensor:
    """[2 <s t> / (<s^2 + t^2> + semisaturation) - threshold]+ / (1 - threshold) + background, for each shift.

    t is the change of one-channel maps in time, s the change of the later one along the shift, and <> a
    blur. `background` (N, 32, 32) tiles the frame.
    """
    height, width = later.shape[-2:]
    in_time = earlier - later
    in_space = advect(later.expand(-1, len(shifts_px), -1, -1), -shifts_px) - later
    energy = blur(in_space.square() + in_time.square(), sigma_px)
    agreement = 2 * blur(in_space * in_time, sigma_px) / (energy + semisaturation)
    tiled = background.repeat(
        1, math.ceil(height / background.shape[1]), math.ceil(width / background.shape[2])
    )
    return (agreement - threshold).relu() / (1 - threshold) + tiled[:, :height, :width]
