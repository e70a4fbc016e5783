"""The claims of Bayerl & Neumann (2007)."""

from neuromotion.experiments.bayerl2007 import aperture, garden, occlusion
from neuromotion.experiments.claims import Claim, Display

_VARIED: tuple[Display, ...] = (
    {},
    {"inverted": True, "speed_px": 2.0},
    {"rotation_deg": 90, "speed_px": 4.0},
    {"rotation_deg": 30},
)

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
        "texture",
        "Fig. 7",
        "Without form input, overlapping squares come out right if textured and wrong if not. "
        "Form input does no harm to the textured ones.",
        occlusion.textured_squares,
        (*_VARIED[:2], {"rotation_deg": 90, "speed_px": 4.0, "side_px": 76, "size_px": 168}, _VARIED[3]),
    ),
    Claim(
        "flower_garden",
        "Fig. 8",
        "The tree stands out in speed, activity dips on its outline, and the bed has a speed gradient.",
        garden.flower_garden,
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
