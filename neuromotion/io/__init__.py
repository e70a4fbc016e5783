"""File formats: frames and video in, flow in and out."""

from neuromotion.io.clips import Clip, open_clip, read_video
from neuromotion.io.flow import read_flow, write_flow

__all__ = ["Clip", "open_clip", "read_flow", "read_video", "write_flow"]
