"""Running a scene, and keeping enough of each step to look at it later."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import torch
import torch.nn.functional as F
from torch import Tensor

from neuromotion.circuit import Model
from neuromotion.circuit.motion_range import at_any_speed
from neuromotion.errors import InputError
from neuromotion.explorer.clips import Clips
from neuromotion.explorer.models import Models
from neuromotion.explorer.scenes import Scene, display_defaults, display_function
from neuromotion.stimuli import Stimulus, view

_KEPT_VALUES = 60_000_000
"""For one model's run. Populations are pooled to fit."""
_MOST_STEPS = 400


@dataclass(frozen=True)
class Step:
    """One iteration: its number within its `frame`, the decoded `fields`, and each area's (N, h, w)."""

    frame: int
    iteration: int
    fields: dict[str, Tensor]
    activity: dict[str, Tensor]


@dataclass
class Track:
    """One side's model, and its steps so far of `length`."""

    model: Model
    length: int
    steps: list[Step] = field(default_factory=list)


class Run:
    """`play` fills the `tracks`, while other threads look at them."""

    def __init__(self, scene: Scene, models: Models, clips: Clips) -> None:
        self.scene = scene
        self.clip = None if scene.clip is None else clips[scene.clip]
        self.stimulus = view(_drawn(scene) if self.clip is None else self.clip.stimulus, *scene.conditions)
        self.tracks = [self._track(models.build(side)) for side in scene.sides]

    def _track(self, model: Model) -> Track:
        if model.circuit.is_binocular and self.stimulus.right is None:
            raise InputError(
                "A stereo model needs a display with a right view, such as random_dot_stereogram."
            )
        model.check(*self._views(model, slice(None)))
        frames = len(self.stimulus.frames) - model.circuit.steps_on_pairs
        length = model.first_iterations + (frames - 1) * model.iterations
        if length > _MOST_STEPS:
            raise InputError(
                f"That makes {length} steps, and the page holds {_MOST_STEPS}. Take fewer frames or iterations."
            )
        return Track(model, length)

    def _views(self, model: Model, frames: slice) -> tuple[Tensor, Tensor | None]:
        right = self.stimulus.right if model.circuit.is_binocular else None
        return self.stimulus.frames[None, frames], None if right is None else right[None, frames]

    @torch.no_grad()
    @at_any_speed()
    def play(self, on_step: Callable[[], None]) -> None:
        """The sides take turns, frame by frame. `on_step` ends the run by raising."""
        states: list = [None] * len(self.tracks)
        for frame in range(len(self.stimulus.frames)):
            for index, track in enumerate(self.tracks):
                lag = int(track.model.circuit.steps_on_pairs)
                if frame + lag < len(self.stimulus.frames):
                    views = self._views(track.model, slice(frame and frame + lag, frame + lag + 1))
                    observe = self._observer(track, frame, on_step)
                    states[index] = track.model(*views, states[index], observe=observe).state

    def _observer(
        self, track: Track, frame: int, on_step: Callable[[], None]
    ) -> Callable[[dict[str, Tensor]], None]:
        model, first, size = track.model, len(track.steps), self.stimulus.frames.shape[-2:]
        readouts = [model.readout(name) for name in ("flow", "disparity") if model.gives(name)]
        steady = {*model.schedule.each_frame, *model.schedule.each_pair}

        def observe(populations: dict[str, Tensor]) -> None:
            areas = {name: populations[name][0] for name in model.circuit.areas if name in populations}
            stride = math.ceil(
                math.sqrt(track.length * sum(x.numel() for x in areas.values()) / _KEPT_VALUES)
            )
            known = track.steps[-1].activity if len(track.steps) > first else {}
            activity = {
                name: known[name] if name in steady and name in known else _pooled(x, stride)
                for name, x in areas.items()
            }
            fields = {key: x[0] for y in readouts for key, x in y(populations[y.area], size).items()}
            track.steps.append(Step(frame, len(track.steps) - first, fields, activity))
            on_step()

        return observe


def _drawn(scene: Scene) -> Stimulus:
    assert scene.display is not None
    try:
        return display_function(scene.display)(**display_defaults(scene.display) | scene.parameters)
    except InputError:
        raise
    except (TypeError, ValueError, IndexError, KeyError, ArithmeticError) as error:
        raise InputError(f"{scene.display} cannot be drawn with {scene.parameters}: {error}.") from None


def _pooled(activity: Tensor, stride: int) -> Tensor:
    """Only large populations; a coarse one may be pooled less."""
    stride = min(stride, min(activity.shape[1:]) // 16)
    return (
        activity.clone()
        if stride <= 1 or len(activity) < 8
        else F.avg_pool2d(activity, stride, ceil_mode=True)
    )
