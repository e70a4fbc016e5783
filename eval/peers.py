"""The classical methods that the models are compared with. Frames are (H, W) uint8."""

from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import cv2
import numpy as np
from skimage.registration import optical_flow_tvl1
from torch import Tensor

from neuromotion.methods import Raft


def farneback(earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
    return cv2.calcOpticalFlowFarneback(earlier, later, None, 0.5, 3, 15, 3, 5, 1.2, 0)


def dis(earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
    """The medium preset, down to full resolution."""
    method = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM)
    method.setFinestScale(0)
    return method.calc(earlier, later, None)  # type: ignore[call-overload]


def sgbm(left: np.ndarray, right: np.ndarray, disparities: int = 64) -> np.ndarray:
    """Semi-global matching with 3x3 blocks. Pixels without a match repeat their left neighbour."""
    method = cv2.StereoSGBM.create(0, 16 * -(-disparities // 16), 3, P1=8 * 9, P2=32 * 9)
    # SGBM leaves out as many columns as it has disparities.
    padded = (cv2.copyMakeBorder(view, 0, 0, disparities, 0, cv2.BORDER_REPLICATE) for view in (left, right))
    disparity = method.compute(*padded)[:, disparities:] / 16
    columns = np.where(disparity >= 0, np.arange(disparity.shape[1]), 0)
    return np.take_along_axis(disparity, np.maximum.accumulate(columns, 1), 1).astype(np.float32)


def tv_l1(earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
    """scikit-image's, with its defaults."""
    return np.dstack(optical_flow_tvl1(earlier, later)[::-1])


CLASSICAL = {"DIS": dis, "Farneback": farneback, "TV-L1": tv_l1}


def raft_small_under(root: Path) -> Raft | None:
    """With the weights in raft/raft_small.safetensors, if they are there."""
    weights = root / "raft/raft_small.safetensors"
    return Raft("raft_small", weights) if weights.is_file() else None


def over_pairs(method: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Callable[[Tensor], np.ndarray]:
    """As a flow method for the battery and the observers."""

    def flow(frames: Tensor) -> np.ndarray:
        pictures = (255 * frames[:, 0]).round().byte().numpy()
        return np.stack([method(*pair) for pair in pairwise(pictures)]).transpose(0, 3, 1, 2)

    return flow
