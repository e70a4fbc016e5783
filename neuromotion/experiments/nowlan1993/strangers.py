"""Targets that share no code with those of the training: other outlines, textures and drawing."""

import numpy as np
import torch
from PIL import Image, ImageDraw

from neuromotion.stimuli.rendering import Stimulus, redrawable

_SIZE_PX, _FRAMES = 64, 20
_SUBPIXELS = 4
_CORNERS = (3, 4, 4, 5, 24)


@redrawable
def two_strangers(*, seed: int, speed_px: float = 1.0) -> Stimulus:
    """Two opaque polygons or ellipses, plain, checked or mottled, that head at least 90 degrees apart.

    Each moves at 0.35 to 2.5 times `speed_px`, in any direction. Only their velocities are given.
    """
    parameters, rng, side = dict(locals()), np.random.default_rng([1993, seed]), _SUBPIXELS * _SIZE_PX
    ground = int(rng.integers(40, 216))
    pictures = [Image.new("L", (side, side), ground) for _ in range(_FRAMES)]
    headings = np.exp(2j * np.pi * (rng.random() + np.array([0, rng.uniform(0.25, 0.75)])))
    velocities = speed_px * rng.uniform(0.35, 2.5, 2) * headings
    ends = rng.uniform(6, 20) * np.exp(2j * np.pi * rng.random()) * np.array([1, -1])
    for velocity, end in zip(velocities, ends, strict=True):
        surface, outline = _sprite(ground, rng)
        for age, picture in enumerate(reversed(pictures)):
            corner = _SUBPIXELS * (end - age * velocity) + (side - surface.width) / 2 * (1 + 1j)
            picture.paste(surface, (round(corner.real), round(corner.imag)), outline)
    greys = np.stack([np.asarray(picture.reduce(_SUBPIXELS)) for picture in pictures])
    frames = torch.from_numpy(greys)[:, None] / 255
    named = {f"target {index + 1}": (float(x.real), float(x.imag)) for index, x in enumerate(velocities)}
    return Stimulus(frames, torch.zeros(_FRAMES - 1, 2, _SIZE_PX, _SIZE_PX), {}, {}, named, parameters)


def _sprite(ground: int, rng: np.random.Generator) -> tuple[Image.Image, Image.Image]:
    """A surface, and the outline to cut from it."""
    side, corners = 32 * _SUBPIXELS, rng.choice(_CORNERS)
    angles = 2 * np.pi * (np.arange(corners) + 0.5) / corners
    points = rng.uniform(8, 16) * np.cos(angles) + 1j * rng.uniform(7, 13) * np.sin(angles)
    points = _SUBPIXELS * points * np.exp(1j * rng.choice([0, rng.uniform(0, np.pi)])) + side / 2 * (1 + 1j)
    outline = Image.new("L", (side, side))
    ImageDraw.Draw(outline).polygon([(point.real, point.imag) for point in points], 255)
    grey = rng.choice([grey for grey in range(20, 236) if abs(grey - ground) >= 50])
    cells = int(rng.integers(5, 25))
    pattern, smoothing = [
        (np.zeros((1, 1)), Image.Resampling.NEAREST),
        (np.indices((cells, cells)).sum(0) % 2 - 0.5, Image.Resampling.NEAREST),
        (rng.uniform(-1, 1, (cells, cells)), Image.Resampling.BICUBIC),
    ][rng.integers(3)]
    surface = Image.fromarray((grey + rng.uniform(20, 110) * pattern).clip(0, 255).astype(np.uint8))
    return surface.resize((side, side), smoothing), outline
