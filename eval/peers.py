"""The classical methods that the models are compared with. Frames are (H, W) uint8."""

import cv2
import numpy as np


def farneback(earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
    return cv2.calcOpticalFlowFarneback(earlier, later, None, 0.5, 3, 15, 3, 5, 1.2, 0)


def dis(earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
    """The medium preset, down to full resolution."""
    method = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM)
    method.setFinestScale(0)
    return method.calc(earlier, later, None)  # type: ignore[call-overload]
