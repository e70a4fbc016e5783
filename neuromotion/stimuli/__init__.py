"""Seeded, anti-aliased displays with their ground truth."""

from neuromotion.stimuli.displays import (
    crossed_bars,
    diamonds,
    overlapping_squares,
    separate_objects,
    square,
)
from neuromotion.stimuli.rendering import Stimulus

__all__ = ["Stimulus", "crossed_bars", "diamonds", "overlapping_squares", "separate_objects", "square"]
