"""Showing a clip at the frame rate of a model's screen."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from torch import Tensor

_SAME_RATE_WITHIN = 0.005
"""29.97 is 30."""


def frames_per_step(clip_frames_per_s: float, model_frames_per_s: float) -> Fraction:
    """How many of the clip's frames lie between two of the model's."""
    ratio = clip_frames_per_s / model_frames_per_s
    simple = Fraction(ratio).limit_denominator(8)
    return simple if abs(simple / ratio - 1) < _SAME_RATE_WITHIN else Fraction(ratio)


def resampled(views: Iterable[tuple[Tensor, ...]], step: Fraction) -> Iterator[tuple[Tensor, ...]]:
    """Every `step` frames; between two frames, their blend."""
    due, before = Fraction(0), None
    for number, now in enumerate(views):
        while due <= number:
            lateness = float(number - due)
            yield (
                now
                if before is None
                else tuple(x.lerp(y, lateness) for x, y in zip(now, before, strict=True))
            )
            due += step
        before = now
