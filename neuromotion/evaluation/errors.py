"""Error measures, one value for each pixel whose truth is known."""

import torch
import torch.nn.functional as F
from torch import Tensor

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


def flow_errors(flow: Tensor, truth: Tensor) -> dict[str, Tensor]:
    """ "epe", "ae" and "fl" of (2, H, W) against a truth that is NaN where unknown; average each to score.

    Example:
        >>> errors = flow_errors(torch.tensor([[[1.0]], [[0.0]]]), torch.tensor([[[0.0]], [[1.0]]]))
        >>> round(errors["ae"].item())
        60
    """
    known = truth.isfinite().all(0)
    estimate, true = (x[:, known].T.cpu().double() for x in (flow, truth))
    distance = (estimate - true).norm(dim=1)
    first, second = (F.pad(x, (0, 1), value=1.0) for x in (estimate, true))
    angle = torch.atan2(torch.linalg.cross(first, second).norm(dim=1), (first * second).sum(1))
    outlier = ~((distance <= 3) | (distance <= 0.05 * true.norm(dim=1)))
    return {"epe": distance, "ae": angle.rad2deg(), "fl": 100 * outlier.double()}


def disparity_errors(disparity: Tensor, truth: Tensor, visible: Tensor) -> dict[str, Tensor]:
    """ "bad1", "bad2" and "mae" of (H, W), on all known pixels and on the `visible` ones."""
    errors: dict[str, Tensor] = {}
    for suffix, scored in (("", truth.isfinite()), ("_nonocc", truth.isfinite() & visible)):
        distance = (disparity - truth)[scored].abs().cpu().double()
        errors |= {f"bad{limit}{suffix}": 100 * (~(distance <= limit)).double() for limit in (1, 2)}
        errors[f"mae{suffix}"] = distance
    return errors
