"""Giving the results of a scaled run in the input's own pixels."""

from dataclasses import replace

import torch.nn.functional as F
from torch import Tensor

from neuromotion.circuit import Percept
from neuromotion.readouts import SceneObject

_MAPS = ("flow", "confidence", "disparity", "occlusion", "segments", "motion_count")


def restore_size(percept: Percept, seen: tuple[int, ...], size: tuple[int, ...]) -> Percept:
    """The fields that `run` writes or shows, from frames of (height, width) `seen` to frames of `size`."""
    if tuple(seen) == tuple(size):
        return percept
    down, right = size[0] / seen[0], size[1] / seen[1]
    maps = {name: _resized(values, size) for name in _MAPS if (values := getattr(percept, name)) is not None}
    if "flow" in maps:
        maps["flow"] = maps["flow"] * maps["flow"].new_tensor([right, down]).view(2, 1, 1)
    if "disparity" in maps:
        maps["disparity"] = maps["disparity"] * right

    def enlarged(x: SceneObject) -> SceneObject:
        velocity = x.velocity[0] * right, x.velocity[1] * down
        return replace(
            x,
            area_px=round(x.area_px * right * down),
            velocity=velocity,
            motion_contrast=x.motion_contrast * right,
        )

    objects = percept.objects and [
        [[enlarged(x) for x in frame] for frame in clip] for clip in percept.objects
    ]
    return Percept(**maps, objects=objects, state=percept.state)  # type: ignore[arg-type]


def _resized(values: Tensor, size: tuple[int, ...]) -> Tensor:
    mode = "bilinear" if values.is_floating_point() else "nearest-exact"
    planes = F.interpolate(values.float().flatten(0, -3)[None], size, mode=mode)
    return planes.view(*values.shape[:-2], *size).to(values.dtype)
