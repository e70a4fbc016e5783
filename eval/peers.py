"""The classical methods that the models are compared with. Frames are (H, W) uint8."""

from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np
import torch
from skimage.registration import optical_flow_tvl1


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


def raft(weights: Path) -> Callable[..., np.ndarray]:
    """torchvision's raft_large with the weights in that file."""
    from torchvision.models.optical_flow import raft_large

    network = raft_large().eval()
    network.load_state_dict(torch.load(weights, "cpu", weights_only=True))

    @torch.no_grad()
    def flow(earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
        height, width = earlier.shape
        # RAFT needs sides that are multiples of 8, from 128 up.
        padding = [(0, max(-length % 8, 128 - length)) for length in earlier.shape]
        pair = (
            torch.from_numpy(np.pad(frame, padding, "edge")).expand(1, 3, -1, -1) / 127.5 - 1
            for frame in (earlier, later)
        )
        return network(*pair)[-1][0, :, :height, :width].permute(1, 2, 0).numpy()

    return flow
