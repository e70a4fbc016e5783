"""From fields to RGB pictures (H, W, 3) of bytes."""

import numpy as np
from matplotlib import colormaps
from torch import Tensor

# Baker et al. (2011): red, yellow, green, cyan, blue, magenta, and the number of steps from each to the next.
_HUES = np.array([(1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 1, 1), (0, 0, 1), (1, 0, 1), (1, 0, 0)])
_HUE_STEPS = np.cumsum([0, 15, 6, 4, 11, 13, 6])
_SLOWEST_SCALE_PX = 0.5


def flow_to_rgb(flow: Tensor, top_speed_px: float | None = None) -> np.ndarray:
    """(2, H, W) on the Middlebury colour wheel, fully saturated at `top_speed_px`; unknown flow is black."""
    u, v = flow.detach().float().nan_to_num().cpu().numpy()
    position = (np.arctan2(-v, -u) / np.pi + 1) / 2 * (_HUE_STEPS[-1] - 1)
    hue = np.stack([np.interp(position, _HUE_STEPS, channel) for channel in _HUES.T], -1)
    saturation = np.minimum(np.hypot(u, v) / (top_speed_px or top_speed(flow)), 1)[..., None]
    known = flow.isfinite().all(0).cpu().numpy()[..., None]
    return _bytes((1 - saturation * (1 - hue)) * known)


def top_speed(flow: Tensor) -> float:
    """A colour scale for (..., 2, H, W) that a few wild vectors do not set."""
    speeds = flow.detach().float().nan_to_num().norm(dim=-3).cpu().numpy()
    moving = speeds[speeds > _SLOWEST_SCALE_PX / 5]
    return max(float(np.percentile(moving, 98)) if moving.size else 0, _SLOWEST_SCALE_PX)


def map_to_rgb(values: Tensor, low: float, high: float, colours: str = "magma") -> np.ndarray:
    """(H, W) through a Matplotlib colour map; unknown values are black."""
    scaled = (values.detach().float().cpu().numpy() - low) / max(high - low, 1e-12)
    return _bytes(colormaps[colours](np.nan_to_num(scaled))[..., :3] * np.isfinite(scaled)[..., None])


def overlay(luminance: Tensor, strength: Tensor) -> np.ndarray:
    """A grey frame (H, W) that turns orange where `strength` (H, W) nears 1."""
    grey, weight = (x.float().clamp(0, 1).numpy()[..., None] for x in (luminance, strength))
    return _bytes(0.6 * grey * (1 - weight) + weight * (0.6 + 0.4 * grey) * np.array([1.0, 0.55, 0.0]))


def grey_to_rgb(luminance: Tensor) -> np.ndarray:
    """(H, W) in 0..1."""
    return _bytes(luminance.float().cpu().numpy()[..., None].repeat(3, -1))


def _bytes(rgb: np.ndarray) -> np.ndarray:
    return (255 * rgb.clip(0, 1)).round().astype(np.uint8)
