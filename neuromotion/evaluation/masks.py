"""Scores of masks, one value for each frame."""

import math

import torch
from scipy import ndimage
from torch import Tensor

OCCLUDED_ABOVE = 0.08
_TOLERANCE_OF_DIAGONAL = 0.008


def intersection_over_union(first: Tensor, second: Tensor) -> float:
    """Of two boolean masks; NaN if both are empty."""
    return float((first & second).sum() / (first | second).sum())


def outline(labels: Tensor) -> Tensor:
    """The pixels of (H, W) whose right or lower neighbour has another label."""
    edges = torch.zeros_like(labels, dtype=torch.bool)
    edges[:, :-1] = labels[:, :-1] != labels[:, 1:]
    edges[:-1] |= labels[:-1] != labels[1:]
    return edges


def f_measure(found: Tensor, true: Tensor, tolerance_px: float = 0) -> float:
    """The harmonic mean of precision and recall, where a pixel may be that far from its match."""
    if not (found.any() and true.any()):
        return 0.0
    precision, recall = (
        (ndimage.distance_transform_edt(~b.numpy())[a.numpy()] <= tolerance_px).mean()
        for a, b in ((found, true), (true, found))
    )
    return float(2 * precision * recall / (precision + recall)) if precision + recall else 0.0


def mask_scores(segments: Tensor, truth: Tensor, score_empty: bool = True) -> dict[str, Tensor]:
    """ "iou" and "boundary_f" of labels (T, H, W) against a truth of 0, 1 or NaN, as DAVIS defines them.

    Args:
        score_empty: whether a frame on which neither has an object scores 1, or is left out.
    """
    tolerance_px = math.ceil(_TOLERANCE_OF_DIAGONAL * math.hypot(*truth.shape[1:]))
    rows = []
    for labels, true in zip(segments.cpu(), truth.cpu(), strict=True):
        found, moving = (labels > 0) & true.isfinite(), true == 1
        if (found | moving).any():
            borders = _border(found), _border(moving)
            agreement = f_measure(*borders, tolerance_px) if any(map(torch.any, borders)) else 1.0
            rows.append((intersection_over_union(found, moving), agreement))
        elif score_empty and true.isfinite().any():
            rows.append((1.0, 1.0))
    return dict(zip(("iou", "boundary_f"), torch.tensor(rows).view(-1, 2).T, strict=True))


def _border(mask: Tensor) -> Tensor:
    """The outline as DAVIS draws it, which also looks to the lower right."""
    edges = outline(mask)
    edges[:-1, :-1] |= mask[:-1, :-1] != mask[1:, 1:]
    return edges


def occlusion_scores(occlusion: Tensor, occluded: Tensor) -> dict[str, Tensor]:
    """ "occlusion_f" of a signed map (H, W) against the pixels that the next frame hides."""
    return {"occlusion_f": torch.tensor([f_measure(occlusion.cpu() > OCCLUDED_ABOVE, occluded.cpu())])}
