"""Seeded, anti-aliased displays with their ground truth."""

from neuromotion.screen import Screen
from neuromotion.stimuli.bars import barber_pole, chopsticks, tilted_bar
from neuromotion.stimuli.classics import (
    aftereffect,
    coherent_dots,
    contrast_wave,
    grating_pair,
    induced_motion,
    reverse_phi,
    rhombus,
    sine_plaid,
)
from neuromotion.stimuli.displays import (
    crossed_bars,
    diamonds,
    overlapping_squares,
    separate_objects,
    square,
)
from neuromotion.stimuli.dots import crowd, random_dot_stereogram, random_dots, tilted_planes
from neuromotion.stimuli.gratings import grating, plaid
from neuromotion.stimuli.montage import showcase
from neuromotion.stimuli.rendering import Layer, Stimulus, render
from neuromotion.stimuli.scenes import (
    cluttered_scene,
    desk,
    forward_flight,
    ground_plane,
    kinetic_square,
    layered_scene,
    moving_boxes,
    rotating_bar,
    window,
)
from neuromotion.stimuli.targets import moving_targets
from neuromotion.stimuli.viewing import VIEWING_CONDITIONS, view
from neuromotion.stimuli.worlds.clips import world

__all__ = [
    "VIEWING_CONDITIONS",
    "Layer",
    "Screen",
    "Stimulus",
    "aftereffect",
    "barber_pole",
    "chopsticks",
    "cluttered_scene",
    "coherent_dots",
    "contrast_wave",
    "crossed_bars",
    "crowd",
    "desk",
    "diamonds",
    "forward_flight",
    "grating",
    "grating_pair",
    "ground_plane",
    "induced_motion",
    "kinetic_square",
    "layered_scene",
    "moving_boxes",
    "moving_targets",
    "overlapping_squares",
    "plaid",
    "random_dot_stereogram",
    "random_dots",
    "render",
    "reverse_phi",
    "rhombus",
    "rotating_bar",
    "separate_objects",
    "showcase",
    "sine_plaid",
    "square",
    "tilted_bar",
    "tilted_planes",
    "view",
    "window",
    "world",
]
