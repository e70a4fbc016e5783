"""The claims of Bayerl & Neumann (2007)."""

from neuromotion.experiments.bayerl2007 import aperture, garden, occlusion
from neuromotion.experiments.claims import Claim, Display

_VARIED: tuple[Display, ...] = (
    {},
    {"inverted": True, "speed_px": 2.0},
    {"rotation_deg": 90, "speed_px": 4.0},
    {"rotation_deg": 30},
)
# Large, as a true corner near a junction overrules it.
_SQUARES = tuple({**display, "side_px": 88, "size_px": 184 if display else 168} for display in _VARIED)

CLAIMS = (
    Claim(
        "aperture",
        "Fig. 4",
        "Mid-edge flow starts normal to the edge and turns to the true direction, later on longer "
        "edges. Separate objects stay separate. Neither happens without feedback.",
        aperture.aperture_problem,
        _VARIED,
    ),
    Claim(
        "any_length",
        "Fig. 4",
        "An edge of any length is solved, in a time that grows no faster than its length.",
        aperture.edges_of_any_length,
        _VARIED,
    ),
    Claim(
        "feedforward",
        "Fig. 5",
        "Feedforward pooling solves the aperture problem only by losing localisation.",
        aperture.feedforward_pooling,
        _VARIED,
    ),
    Claim(
        "single_area", "Fig. 6", "One area converges more slowly than two.", aperture.one_area_or_two, _VARIED
    ),
    Claim(
        "line_endings",
        "Fig. 6e-f",
        "After six iterations, the endings of a thin line have spread their motion with two areas, not with one.",
        aperture.line_endings,
        _VARIED,
    ),
    Claim(
        "texture",
        "Fig. 7",
        "Without form input, overlapping squares come out right if textured and wrong if not. "
        "Form input does no harm to the textured ones.",
        occlusion.textured_squares,
        _SQUARES,
    ),
    Claim(
        "occlusion_activity",
        "Fig. 7d",
        "MT's activity is raised at the junctions of blank squares, and dips along the outlines of textured ones.",
        occlusion.activity_at_occlusions,
        _SQUARES,
    ),
    Claim(
        "flower_garden",
        "Fig. 8",
        "The tree stands out in speed, activity dips on its outline, and the bed has a speed gradient.",
        garden.flower_garden,
        left_out=dict.fromkeys(("slower", "faster"), "Real footage cannot be drawn anew at another speed."),
    ),
    Claim(
        "diamonds",
        "Fig. 9",
        "Beside the junctions of two diamonds flow is wrong without form input, and right with it.",
        occlusion.occluding_diamonds,
        (
            {},
            {"inverted": True, "speed_px": 3.0, "frames": 6},
            {"rotation_deg": 90, "side_px": 70, "size_px": 176},
            {"rotation_deg": 30},
        ),
    ),
    Claim(
        "crossed_bars",
        "Fig. 10",
        "Opaque crossed bars move as one diagonal cross; transparent ones move apart.",
        occlusion.opaque_and_transparent_bars,
        (
            {},
            {"inverted": True, "speed_px": 3.0},
            {"rotation_deg": 90, "width_px": 12},
            {"rotation_deg": 180, "width_px": 20, "size_px": 125},
        ),
    ),
)
