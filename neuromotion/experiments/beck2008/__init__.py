"""The claims of Beck, Ognibeni & Neumann (2008)."""

from neuromotion.experiments.beck2008 import real, scenes
from neuromotion.experiments.claims import Claim, Display

_SEEDS: tuple[Display, ...] = (
    {"seed": 0},
    {"seed": 11, "size_px": 320},
    {"seed": 12, "noise": 0.01},
    {"seed": 13, "frames": 7},
)

CLAIMS = (
    Claim(
        "flower_garden",
        "Fig. 7",
        "Occlusion and disocclusion lie on opposite sides of the trunk, and discontinuities outline it.",
        real.flower_garden,
    ),
    Claim(
        "boxes",
        "Fig. 8",
        "Five boxes on a moving background are five objects in the right depth order, even if only motion shows them.",
        scenes.boxes,
        _SEEDS,
    ),
    Claim(
        "independent_object",
        "Fig. 9",
        "An independent object is found in an expanding flow field. Expansion or a pan alone gives no object.",
        scenes.independent_object,
        _SEEDS,
    ),
    Claim(
        "window",
        "Fig. 10",
        "A scene seen through a window gives the inverse depth order.",
        scenes.window,
        _SEEDS,
    ),
    Claim(
        "rotating_bar",
        "Fig. 11",
        "A rotating bar is one object. Without the interaction of MSTl and occlusions, false boundaries and "
        "stray occlusions appear.",
        scenes.rotating_bar,
        [{**display, "noise": 0.05} for display in _SEEDS],
    ),
    Claim(
        "temporal_integration",
        "Fig. 12",
        "On noisy frames, temporal integration improves the boundaries.",
        scenes.temporal_integration,
    ),
    Claim(
        "real_video",
        "not in the paper",
        "The same config finds moving objects in real video.",
        real.real_video,
    ),
)
