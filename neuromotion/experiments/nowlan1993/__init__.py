"""The claims of Nowlan & Sejnowski (1993)."""

from neuromotion.experiments.claims import Claim
from neuromotion.experiments.nowlan1993 import plaids, targets, units

CLAIMS = (
    Claim(
        "accuracy",
        "Results",
        "The output deviates little from its target, on training sequences and on new ones, and names the "
        "velocities of one or two objects.",
        targets.accuracy,
    ),
    Claim(
        "oblique_edges",
        "Results",
        "A bar that moves obliquely to its edges is seen in its true direction. Uniform weights in place of "
        "selection do clearly worse.",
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
        "units",
        "Results",
        "Integration units keep their velocity tuning across spatial frequencies. Selection units prefer "
        "shear and flicker, and are suppressed by whole-field motion.",
        units.tuning,
    ),
)
