"""The claims of Nowlan & Sejnowski (1993)."""

from neuromotion.experiments.claims import Claim
from neuromotion.experiments.nowlan1993 import plaids, targets, units

_TOO_FAST = {
    "faster": "The fastest targets would exceed 2.5 px per frame, the limit of the paper and the model."
}

CLAIMS = (
    Claim(
        "accuracy",
        "Results",
        "The output deviates little from its target, on training sequences and on new ones, and names the "
        "velocities of one or two objects.",
        targets.accuracy,
        left_out=_TOO_FAST,
    ),
    Claim(
        "new_targets",
        "Results",
        "Two targets of outlines and textures that the training never shows are both named.",
        targets.new_targets,
        left_out=_TOO_FAST,
    ),
    Claim(
        "oblique_edges",
        "Results",
        "A bar that moves obliquely to its edges is seen with its true direction and speed. Uniform weights in "
        "place of selection do clearly worse.",
        targets.oblique_edges,
        ({}, {"inverted": True, "speed_px": 0.9}, {"length_px": 80, "speed_px": 2.0}),
    ),
    Claim(
        "crossing",
        "Results",
        "Objects that cross, opaque or transparent, raise the error only briefly.",
        targets.crossing,
        ({}, {"inverted": True, "speed_px": 1.0}),
    ),
    Claim(
        "plaids",
        "Results",
        "A square-wave plaid moves as one pattern, with selection on its intersections; over a range of "
        "intersection luminances it splits into its two components.",
        plaids.plaids,
        ({}, {"rotation_deg": 90, "speed_px": 0.9}, {"rotation_deg": 180, "inverted": True}),
    ),
    Claim(
        "opaque_plaids",
        "Results",
        "An opaque plaid coheres at periods of 24 to 56 px, at any orientation.",
        plaids.opaque_plaids,
    ),
    Claim(
        "transparent_plaids",
        "Results",
        "A plaid splits if its luminances are those of two filters, and not otherwise, at any orientation.",
        plaids.transparent_plaids,
    ),
    Claim(
        "between_intersections",
        "Results",
        "In a transparent plaid, each component is selected on its bars, between the intersections.",
        plaids.between_intersections,
        ({}, {"rotation_deg": 90, "speed_px": 0.9, "period_px": 44}),
    ),
    Claim(
        "units",
        "Results",
        "Integration units keep their velocity tuning across spatial frequencies. Selection units respond "
        "to a patch of motion, shear or flicker, and are suppressed by whole-field motion.",
        units.tuning,
    ),
    Claim(
        "discontinuities",
        "Results",
        "Selection units prefer shear and flicker to the uniform motion around them.",
        units.discontinuities,
    ),
)
