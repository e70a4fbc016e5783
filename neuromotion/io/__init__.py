"""File formats: frames and video in, flow and disparity in and out."""

from neuromotion.io.clips import Clip, open_clip, read_video
from neuromotion.io.export import write_video
from neuromotion.io.flow import read_flow, write_flow
from neuromotion.io.pfm import read_disparity, write_disparity

__all__ = [
    "Clip",
    "open_clip",
    "read_disparity",
    "read_flow",
    "read_video",
    "write_disparity",
    "write_flow",
    "write_video",
]
