"""The claims of Beck, Ognibeni & Neumann (2008)."""

from neuromotion.experiments.beck2008 import real, scenes
from neuromotion.experiments.claims import Claim, Display

_SEEDS: tuple[Display, ...] = (
    {"seed": 0},
    {"seed": 11, "size_px": 320},
    {"seed": 12, "noise": 0.01},
    {"seed": 13, "frames": 7},
)
_FILMED = dict.fromkeys(("slower", "faster"), "footage cannot be drawn anew at another speed")

CLAIMS = (
    Claim(
        "flower_garden",
        "Fig. 7",
        "Occlusion and disocclusion lie on opposite sides of the trunk, and discontinuities outline it.",
        real.flower_garden,
        left_out=_FILMED,
    ),
    Claim(
        "boxes",
        "Fig. 8",
        "Five boxes on a moving background are five objects in the right depth order, even if only motion shows them.",
        scenes.boxes,
        _SEEDS,
    ),
    Claim(
        "motion_contrast",
        "Fig. 8G",
        "The motion contrast along a box's outline is its speed against the background, not that on the screen.",
        scenes.motion_contrast,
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
        "ground_plane",
        "after Fig. 9",
        "Flow that changes smoothly, as that of the ground does, is no object. A box above it is one.",
        scenes.ground_plane,
        [{**display, "heading_deg": 30.0 * index} for index, display in enumerate(_SEEDS)],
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
        "false_centre",
        "Fig. 11D-E",
        "The still centre of a slowly turning rectangle is a false object, which the interaction erases.",
        scenes.false_centre,
        _SEEDS,
        judged_on_paper_model=True,
    ),
    Claim(
        "two_objects",
        "Fig. 12E",
        "Discontinuities without occlusions are erased, so that only the two moving objects remain.",
        scenes.two_objects,
        _SEEDS,
        judged_on_paper_model=True,
    ),
    Claim(
        "temporal_integration",
        "Fig. 12F",
        "On noisy frames, temporal integration improves the boundaries.",
        scenes.temporal_integration,
        judged_on_paper_model=True,
    ),
    Claim(
        "real_video",
        "not in the paper",
        "The same config finds moving objects in real video.",
        real.real_video,
        left_out=_FILMED,
    ),
)
