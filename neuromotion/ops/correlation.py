"""Matching features between two frames."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.ops.dispatch import fusable
from neuromotion.ops.filters import blur


@fusable
def opponent_correlation(
    earlier: Tensor, later: Tensor, shifts_px: Sequence[tuple[int, int]], sigma_px: float, opponency: float
) -> Tensor:
    """[(forward - opponency * backward) / (1 + backward)]+ for each (right, down) shift.

    `forward` is the blurred, rectified dot product of `earlier` at x with `later` at x + shift, and
    `backward` the same with the frames swapped. Where x + shift leaves the frame, the nearest place
    with a match stands in, so that the border favours no velocity.

    Read backwards, `shifts_px` must list its own negatives.
    """
    responses = {}
    for index, (right, down) in enumerate(shifts_px[: (len(shifts_px) + 1) // 2]):
        # A shift and its opposite compare the same two windows, with the frames swapped.
        start = (max(-right, 0), max(right, 0), max(-down, 0), max(down, 0))
        end = (start[1], start[0], start[3], start[2])
        products = [_dot(_crop(a, start), _crop(b, end)) for a, b in ((earlier, later), (later, earlier))]
        matches = blur(torch.stack(products, 1), sigma_px).relu()
        opposite = matches.flip(1)
        forward, backward = ((matches - opponency * opposite) / (1 + opposite)).relu().split(1, 1)
        responses[index] = F.pad(forward, start, mode="replicate")
        responses[len(shifts_px) - 1 - index] = F.pad(backward, end, mode="replicate")
    return torch.cat([responses[index] for index in range(len(shifts_px))], 1)


def _dot(first: Tensor, second: Tensor) -> Tensor:
    """Over the channels, one at a time, so that the sum stays in the cache."""
    (x, y), *others = zip(first.unbind(1), second.unbind(1), strict=True)
    total = x * y
    for x, y in others:
        total = total.addcmul(x, y)
    return total


def _crop(x: Tensor, margins: tuple[int, int, int, int]) -> Tensor:
    left, right, top, bottom = margins
    return x[..., top : x.shape[-2] - bottom, left : x.shape[-1] - right]
