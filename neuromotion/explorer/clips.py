"""The user's own clips: one from the command line, and those dropped on the page."""

import re
import tempfile
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import torch

from neuromotion.errors import InputError
from neuromotion.io import open_clip
from neuromotion.io.clips import rescale
from neuromotion.stimuli import Stimulus

MOST_UPLOAD_BYTES = 64_000_000
CLIP_FRAMES, CLIP_SIDE_PX = 24, 320
_MOST_CLIPS = 50
# The content sets the kind, never the name: a playlist that is called a film could lead the reader to other files.
_SIGNATURES = {
    rb"....(ftyp|moov|mdat|wide)": ".mp4",
    rb"\x1a\x45\xdf\xa3": ".mkv",
    rb"RIFF....AVI ": ".avi",
    rb"\x00\x00\x01[\xba\xb3]": ".mpg",
    rb"GIF8": ".gif",
    rb"\x89PNG": ".png",
    rb"II[*+]\x00|MM\x00[*+]": ".tif",
    rb"\x93NUMPY": ".npy",
}


@dataclass(frozen=True)
class Clip:
    """The opening of a clip, shrunk by `scale`. Its true flow is unknown."""

    name: str
    scale: float
    stimulus: Stimulus


def read_clip(source: str, name: str) -> Clip:
    frames, scale = [], 1.0
    for frame in islice(open_clip(source), CLIP_FRAMES):
        scale = min(1.0, round(CLIP_SIDE_PX / max(frame.shape[-2:]), 4))
        frames.append(rescale(frame[None], scale))
    if len(frames) < 2:
        raise InputError(f"Motion needs at least 2 frames, but {name} has {len(frames)}.")
    video = torch.cat(frames)
    unknown = torch.full((len(video) - 1, 2, *video.shape[-2:]), torch.nan)
    return Clip(name, scale, Stimulus(video, unknown, {}, {}, {}, {}))


class Clips:
    """They are known by their numbers. The oldest uploads give way to new ones."""

    def __init__(self, own: str | None = None) -> None:
        self.held = {} if own is None else {0: read_clip(own, own)}

    def __getitem__(self, number: int) -> Clip:
        if number not in self.held:
            raise InputError("That clip is no longer here. Drop it on the page again.")
        return self.held[number]

    def add(self, content: bytes, name: str) -> int:
        """`name` is only ever shown."""
        suffix = next(
            (x for start, x in _SIGNATURES.items() if re.match(start, content[:12], re.DOTALL)), None
        )
        if suffix is None:
            raise InputError(
                f"{name} is none of {', '.join(_SIGNATURES.values())}. Give other kinds as input=..."
            )
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / f"clip{suffix}").write_bytes(content)
            try:
                clip = read_clip(str(path), name)
            except InputError as error:
                raise InputError(str(error).replace(str(path), name).replace(path.name, name)) from None
        number = max(self.held, default=0) + 1
        self.held[number] = clip
        if number > _MOST_CLIPS:
            self.held.pop(number - _MOST_CLIPS, None)
        return number
