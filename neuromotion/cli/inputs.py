"""What `neuromotion run` watches: files, or a stimulus."""

import inspect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from hydra.utils import get_object
from omegaconf import DictConfig
from torch import Tensor

from neuromotion.cli.jobs import listed, plain
from neuromotion.errors import InputError
from neuromotion.io import open_clip
from neuromotion.stimuli import Stimulus, view
from neuromotion.zoo.targets import call_target

_READING_KEYS = ("axes", "value_range", "variable", "channel", "background", "plane", "stream")

Views = tuple[Tensor, ...]
"""A frame (1, H, W), and its right view if there is one."""


@dataclass(frozen=True)
class Input:
    name: str
    views: Iterator[Views]
    length: int | None
    frames_per_s: float | None = None
    true_flow: Tensor | None = None
    description: str = ""
    seen_flow: Tensor | None = None


def open_input(config: DictConfig, binocular: bool) -> Input:
    """The frames under `input` and `right`, or those of `stimulus`."""
    if (config.input is None) == (config.get("stimulus") is None):
        raise InputError(
            "Give either input=<video, folder or glob> or stimulus=<name>; 'neuromotion list' has the names."
        )
    conditions = listed("conditions", config.conditions)
    if config.input is not None:
        if conditions:
            raise InputError("conditions act on a stimulus, and not on an input. Leave them out.")
        options = {key: plain(config.get(key)) for key in ("start", "stop", "step", *_READING_KEYS)}
        clip = open_clip(plain(config.input), **options)
        right = None if config.right is None else open_clip(plain(config.right), **options)
        if right is not None and None not in (clip.length, right.length) and clip.length != right.length:
            raise InputError(f"{clip.name} has {clip.length} frames, but the right view has {right.length}.")
        return Input(clip.name, _paired(clip, right), clip.length, clip.frames_per_s)
    if (config.start, config.stop, config.step) != (0, None, 1):
        raise InputError("start, stop and step pick frames of an input. For a stimulus, set stimulus.frames.")
    for key in ("channel", "background", "plane", "stream"):
        if config.get(key) is not None:
            raise InputError(
                f"{key} says how to read an input, and does nothing to a stimulus. Leave it out."
            )
    if config.right is not None:
        raise InputError("A stimulus brings its own right view. Leave out 'right'.")
    stimulus = call_target("stimulus", plain(config.stimulus))
    if not isinstance(stimulus, Stimulus):
        raise InputError(f"stimulus._target_ must return a Stimulus, got {type(stimulus).__name__}.")
    stimulus = view(stimulus, *conditions)
    name = config.stimulus._target_.rpartition(".")[2]
    if binocular and stimulus.right is None:
        raise InputError(f"This is a stereo model, and the stimulus {name} has no right view.")
    views = _paired(stimulus.frames, stimulus.right if binocular else None)
    summary = (inspect.getdoc(get_object(config.stimulus._target_)) or "").partition("\n\n")[0]
    return Input(
        name,
        views,
        len(stimulus.frames),
        true_flow=stimulus.flow,
        description=summary,
        seen_flow=stimulus.seen_flow,
    )


def _paired(frames: Iterable[Tensor], right: Iterable[Tensor] | None) -> Iterator[Views]:
    for number, views in enumerate(zip(frames) if right is None else zip_longest(frames, right)):
        if any(frame is None for frame in views):
            raise InputError(f"One view ends after {number} frames, and the other goes on.")
        yield views
