"""Velocity populations in closed form.

Close to a steering velocity, a local detector's log-activity is quadratic in the offset d of its channel:
-(d'Ad + 2b'd). The five numbers (Axx, Axy, Ayy, bx, by) stand for all channels: a ridge on an edge, a
peak on texture. Multiplying populations adds them.
"""

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.ops.dispatch import fusable
from neuromotion.ops.filters import gradients
from neuromotion.ops.warping import stays_in_view


@fusable
def motion_constraints(
    earlier: Tensor,
    warped: Tensor,
    flow: Tensor,
    visibility: Tensor,
    luminance_gain: float,
    slope_floor: float,
    curvature_floor: float,
    tolerance_px: float,
) -> tuple[Tensor, Tensor]:
    """The populations (B, 5, H, W) around `flow`, and its squared residual (B, 1, H, W) in pixels.

    `warped` is the later frame at the flow's destinations. Luminance and its gradient should both be
    unchanged there. Each change is divided by the local contrast, which has a floor. A place counts more the
    closer it comes to agreeing with the flow, down to `tolerance_px`.
    """
    change, slopes = warped - earlier, gradients((earlier + warped) / 2)
    (x, y), (xx, xy, _, yy), (xt, yt) = (
        maps.split(1, 1) for maps in (slopes, gradients(slopes), gradients(change))
    )
    first, second = (
        1 / (x * x + y * y + slope_floor**2),
        1 / (xx * xx + 2 * xy * xy + yy * yy + curvature_floor**2),
    )
    luminance_residual, slope_residual = first * change * change, second * (xt * xt + yt * yt)
    seen = visibility * stays_in_view(flow)
    first = seen * luminance_gain * first / (luminance_residual + tolerance_px**2).sqrt()
    second = seen * second / (slope_residual + tolerance_px**2).sqrt()
    constraints = [
        first * x * x + second * (xx * xx + xy * xy),
        first * x * y + second * xy * (xx + yy),
        first * y * y + second * (yy * yy + xy * xy),
        first * x * change + second * (xx * xt + xy * yt),
        first * y * change + second * (xy * xt + yy * yt),
    ]
    return torch.cat(constraints, 1), slope_residual + luminance_gain * luminance_residual


@fusable
def lateral_links(
    flow: Tensor, luminance: Tensor, gain: float, edge_contrast: float, edge_leak: float, tolerance_px: float
) -> Tensor:
    """(B, 2, H, W): the strength of each place's link to its right neighbour, and to the one below.

    It is weak across a luminance edge, and between places whose flow differs by more than `tolerance_px`.
    """
    links = []
    for dim, padding in ((-1, (0, 1)), (-2, (0, 0, 0, 1))):
        form = edge_leak + 1 / (1 + (luminance.diff(dim=dim) / edge_contrast).square())
        shear = (flow.diff(dim=dim).square().sum(1, keepdim=True) + tolerance_px**2).sqrt()
        links.append(F.pad(gain * form / shear, padding))
    return torch.cat(links, 1)


MOMENTUM = 1.7
"""Each sweep overshoots by this factor, so that n of them reach as far as about n * n plain ones."""


@fusable
def relax(constraints: Tensor, links: Tensor, flow: Tensor, sweeps: int) -> Tensor:
    """Move each place, again and again, to the peak of its own population times its neighbours' Gaussians."""

    def moved(x: Tensor, right: int, down: int) -> Tensor:
        return F.pad(x, (right, -right, down, -down))

    (xx, xy, yy), (right, below) = constraints[:, :3].split(1, 1), links.split(1, 1)
    left, above = moved(right, 1, 0), moved(below, 0, 1)

    def pull(x: Tensor) -> Tensor:
        return (
            left * moved(x, 1, 0) + right * moved(x, -1, 0) + above * moved(x, 0, 1) + below * moved(x, 0, -1)
        )

    linked = left + right + above + below
    # Written so that rounding cannot make it negative on an edge, where A is singular.
    determinant = (xx * yy - xy * xy).relu() + linked * (xx + yy + linked) + 1e-12
    diagonal, cross = torch.cat([yy + linked, xx + linked], 1) / determinant, -xy / determinant
    force = pull(flow) - linked * flow - constraints[:, 3:]
    before = offset = torch.zeros_like(flow)
    for sweep in range(sweeps):
        total = force + pull(offset)
        peak = diagonal * total + cross * total.flip(1)
        before, offset = offset, before.lerp(peak, MOMENTUM) if sweep else peak
    return flow + offset
