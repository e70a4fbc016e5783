"""Seeded, anti-aliased displays with their ground truth."""

from neuromotion.stimuli.displays import (
    crossed_bars,
    diamonds,
    overlapping_squares,
    separate_objects,
    square,
)
from neuromotion.stimuli.dots import crowd, random_dot_stereogram, random_dots, tilted_planes
from neuromotion.stimuli.gratings import grating, plaid
from neuromotion.stimuli.rendering import Stimulus
from neuromotion.stimuli.targets import moving_targets

__all__ = [
    "Stimulus",
    "crossed_bars",
    "crowd",
    "diamonds",
    "grating",
    "moving_targets",
    "overlapping_squares",
    "plaid",
    "random_dot_stereogram",
    "random_dots",
    "separate_objects",
    "square",
    "tilted_planes",
]
