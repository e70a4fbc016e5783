"""The feature axes of the models."""

import torch

from neuromotion.errors import require_count
from neuromotion.spaces.base import FeatureSpace


class Scalar(FeatureSpace):
    """One channel: a map, such as luminance or junction strength."""

    def __init__(self) -> None:
        super().__init__("scalar", torch.zeros(1, 1, 1))


class Orientations(FeatureSpace):
    """Contour orientations in degrees anticlockwise from horizontal, evenly spread over 0..180."""

    def __init__(self, count: int = 8) -> None:
        require_count(2, count=count)
        degrees = [index * 180 / count for index in range(count)]
        super().__init__("orientation", torch.tensor(degrees).view(1, count, 1), circular=True)


class VelocityGrid(FeatureSpace):
    """All whole velocities (u, v) with both components within `max_speed_px` per frame; u varies fastest."""

    def __init__(self, max_speed_px: int = 7) -> None:
        require_count(max_speed_px=max_speed_px)
        speeds = range(-max_speed_px, max_speed_px + 1)
        shifts_px = tuple((u, v) for v in speeds for u in speeds)
        super().__init__("velocity", torch.tensor(shifts_px).view(len(speeds), len(speeds), 2))
        self.shifts_px = shifts_px
