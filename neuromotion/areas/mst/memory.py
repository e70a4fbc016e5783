"""Temporal integration: eq. 6 of Beck et al. (2008)."""

import torch
import torch.nn.functional as F
from torch import Tensor


def integrated(activity: Tensor, memory: Tensor | None, flow_cells: Tensor, retention: float) -> Tensor:
    """A moving average with the last frame's activity, which is carried along the flow."""
    if memory is None:
        return activity
    rows, columns = activity.shape[-2:]
    y, x = ((torch.arange(count).to(activity) + 0.5) for count in (rows, columns))
    u, v = flow_cells.unbind(1)
    grid = torch.stack([(x - u) * (2 / columns) - 1, (y[:, None] - v) * (2 / rows) - 1], -1)
    return activity.lerp(F.grid_sample(memory, grid, align_corners=False), retention)
