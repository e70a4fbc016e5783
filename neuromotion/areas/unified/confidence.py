"""How far off a flow may be, judged without ground truth; of no paper."""

from torch import Tensor

from neuromotion.ops import blur, pool, resample
from neuromotion.ops.filters import gradients
from neuromotion.ops.mismatch import mismatch_along
from neuromotion.ops.slopes import length, principal_energies, squared_length
from neuromotion.ops.warping import returns_home

_STRIDE_PX = 4
_LEAST_SLOPE = 0.003


def expected_error_px(
    earlier: Tensor, later: Tensor, flow: Tensor, unvoted: Tensor, back: Tensor, constraints: Tensor
) -> Tensor:
    """(B, 1, H, W), from the frames' gradients and `motion_constraints`. `unvoted` is the flow before its vote.

    There are five reasons for doubt: a motion boundary is near, the neighbours outvoted the place, the flow back
    misses, the frames do not match, or the aperture problem is unsolved. Their weights are calibrated.
    """
    shear = (squared_length(gradients(flow[:, :1])) + squared_length(gradients(flow[:, 1:])) + 1e-12).sqrt()
    outvoted = blur(length(flow - unvoted), 2.0)
    missed_return = (1 / returns_home(flow, back, 1.0) - 1).clamp(min=1e-6).sqrt()
    mismatch = pool(mismatch_along(earlier, later, flow, _LEAST_SLOPE, 0.5), 8.0, _STRIDE_PX)
    across, lengthwise = principal_energies(pool(constraints[:, :3], 6.0, _STRIDE_PX))
    ambiguity = (lengthwise.relu() + 1e-4 * across + 1e-6).rsqrt()
    # An ambiguous place borrows its velocity, which costs more where velocities vary.
    variety = blur(pool(shear, 2.0, _STRIDE_PX), 20 / _STRIDE_PX)
    widespread = 3 * mismatch.square() + ambiguity * (0.07 + 0.7 * variety)
    return blur(shear, 1.0) + 0.8 * outvoted + 0.3 * missed_return + resample(widespread, flow.shape[-2:])
