"""Tensor maths that knows no anatomy. Populations are (B, channels, H, W)."""

from neuromotion.ops.correlation import opponent_correlation
from neuromotion.ops.dispatch import plain_pytorch
from neuromotion.ops.filters import blur
from neuromotion.ops.grids import advect, pool, resample
from neuromotion.ops.motif import cascade, compete, integrate, modulate, normalize, smooth_channels

__all__ = [
    "advect",
    "blur",
    "cascade",
    "compete",
    "integrate",
    "modulate",
    "normalize",
    "opponent_correlation",
    "plain_pytorch",
    "pool",
    "resample",
    "smooth_channels",
]
