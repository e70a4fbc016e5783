"""Error measures, one value for each pixel whose truth is known."""

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.errors import InputError
from neuromotion.io.flow import UNKNOWN_ABOVE
from neuromotion.io.maps import as_tensor, flow_shape_error

MEANINGS = {
    "epe": "end-point error in pixels",
    "ae": "angle between the (u, v, 1) vectors in degrees",
    "fl": "percent of pixels whose end-point error is above 3 pixels and above 5% of the true speed",
    "bad1": "percent of pixels whose disparity is more than 1 pixel off",
    "bad2": "percent of pixels whose disparity is more than 2 pixels off",
    "mae": "mean absolute error of the disparity in pixels",
    "bad1_nonocc": "bad1 on the pixels that both views show",
    "bad2_nonocc": "bad2 on those pixels",
    "mae_nonocc": "mae on those pixels",
    "iou": "intersection over union of all objects with the true mask, for each frame",
    "boundary_f": "F-measure of their outline, within 0.8% of the frame's diagonal, for each frame",
    "occlusion_f": "F-measure of the pixels that the next frame hides, for each frame",
    "beyond_range": "percent of pixels whose true value lies outside the model's channels",
}


def flow_errors(flow: Tensor | np.ndarray, truth: Tensor | np.ndarray) -> dict[str, Tensor]:
    """ "epe", "ae" and "fl" of (..., 2, H, W) against a truth that is NaN where unknown; average each to score.

    Example:
        >>> errors = flow_errors(torch.tensor([[[1.0]], [[0.0]]]), torch.tensor([[[0.0]], [[1.0]]]))
        >>> round(errors["ae"].item())
        60
    """
    flow, truth = as_tensor(flow, "Flow"), as_tensor(truth, "The truth")
    axis = -3 if flow.ndim > 2 else 0
    if not flow.ndim or flow.shape[axis] != 2:
        raise flow_shape_error(flow, "(2, H, W) or (..., 2, H, W)")
    _require_same_shape("flow", flow, truth)
    estimate, true = (x.cpu().double().movedim(axis, -1) for x in (flow, truth))
    known = (true.abs() <= UNKNOWN_ABOVE).all(-1)
    estimate, true = estimate[known], true[known]
    distance = (estimate - true).norm(dim=1)
    first, second = (F.pad(x, (0, 1), value=1.0) for x in (estimate, true))
    angle = torch.atan2(torch.linalg.cross(first, second).norm(dim=1), (first * second).sum(1))
    outlier = ~((distance <= 3) | (distance <= 0.05 * true.norm(dim=1)))
    return {"epe": distance, "ae": angle.rad2deg(), "fl": 100 * outlier.double()}


def disparity_errors(
    disparity: Tensor | np.ndarray, truth: Tensor | np.ndarray, visible: Tensor | np.ndarray
) -> dict[str, Tensor]:
    """ "bad1", "bad2" and "mae" of (..., H, W), on all known pixels and on the `visible` ones."""
    disparity, truth = as_tensor(disparity, "Disparity").cpu(), as_tensor(truth, "The truth").cpu()
    visible = as_tensor(visible, "visible").cpu()
    _require_same_shape("disparity", disparity, truth)
    if visible.shape not in (truth.shape, truth.shape[-2:], ()):
        raise InputError(f"visible is {tuple(visible.shape)}, but the truth is {tuple(truth.shape)}.")
    if visible.dtype != torch.bool and visible[visible != 0].unique().numel() > 1:
        raise InputError("visible must be true or false. Of a mask0nocc.png, pass mask == 255.")
    visible = visible != 0
    disparity, truth = (x if x.is_floating_point() else x.double() for x in (disparity, truth))
    errors: dict[str, Tensor] = {}
    for suffix, scored in (("", truth.isfinite()), ("_nonocc", truth.isfinite() & visible)):
        distance = (disparity - truth)[scored].abs().double()
        errors |= {f"bad{limit}{suffix}": 100 * (~(distance <= limit)).double() for limit in (1, 2)}
        errors[f"mae{suffix}"] = distance
    return errors


def _require_same_shape(name: str, estimate: Tensor, truth: Tensor) -> None:
    if estimate.shape != truth.shape:
        raise InputError(
            f"The {name} is {tuple(estimate.shape)}, but the truth is {tuple(truth.shape)}. "
            "Pick the same frames of both, at the same size."
        )
