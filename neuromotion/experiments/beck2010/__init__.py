"""The claims of Beck & Neumann (2010)."""

from neuromotion.experiments.beck2010 import barber, chopsticks, depth
from neuromotion.experiments.claims import Claim, Display

_VARIED: tuple[Display, ...] = (
    {},
    {"rotation_deg": 90, "speed_px": 2.0, "scale": 1.25},
    {"inverted": True, "speed_px": 4.0, "scale": 0.8},
    {"rotation_deg": 90, "inverted": True, "speed_px": 2.5, "scale": 0.8},
    {"speed_px": 4.0, "scale": 1.25},
)

CLAIMS = (
    Claim(
        "chopsticks",
        "Fig. 2",
        "With visible ends, the arms start with normal flow and the crossing with upward motion; in the end "
        "two bars move left and right.",
        chopsticks.visible_ends,
        _VARIED,
    ),
    Claim(
        "occluded_chopsticks",
        "Fig. 3",
        "With the ends occluded, the whole figure moves up.",
        chopsticks.occluded_ends,
        (*_VARIED, {"tilt_deg": 30}, {"tilt_deg": 33, "speed_px": 2.5}),
    ),
    Claim(
        "contrast_lesion",
        "Fig. 4, left",
        "Without feedback from the contrast cells the bars do not separate; the occluded display is unchanged.",
        chopsticks.contrast_lesion,
    ),
    Claim(
        "junction_lesion",
        "Fig. 4, right",
        "With the junction input scaled by 0.2, the occluded display looks like the unoccluded one.",
        chopsticks.junction_lesion,
    ),
    Claim(
        "x_junction_lesion",
        "Section 3.1",
        "The X-junction weakens the crossing's upward motion: without it, less of each bar moves its own way.",
        chopsticks.x_junction_lesion,
        judged_on_paper_model=True,
    ),
    Claim(
        "form_lesion",
        "Section 3.1",
        "Without V2's weighting of MT's pooling, neither interpretation spreads along the bars.",
        chopsticks.form_lesion,
    ),
    Claim(
        "barber_pole",
        "Fig. 5",
        "A square barber pole moves in the normal direction. Side occluders turn it horizontal, top and bottom "
        "ones vertical, and an elongated aperture pulls it along its long axis.",
        barber.barber_pole,
        (*_VARIED, {"speed_px": 1.5}),
    ),
    Claim(
        "two_depths",
        "Fig. 6",
        "Bars at two disparities each land in their own layer. The near one is completed through the crossing, "
        "and the far one is not.",
        depth.two_depths,
        ({}, {"disparity_px": -3, "inverted": True, "speed_px": 2.0}),
        {"turned": "a quarter turn makes the disparities vertical"},
    ),
    Claim(
        "time_course",
        "Section 4.3",
        "The direction that is read out turns from component to pattern motion, later for longer bars.",
        barber.time_course,
        ({}, {"rotation_deg": 90, "inverted": True, "speed_px": 2.0}),
    ),
    Claim(
        "barber_time_course",
        "Section 4.3",
        "An elongated barber pole first moves normal to its stripes, and then turns to its long axis.",
        barber.barber_time_course,
        ({}, {"rotation_deg": 90, "inverted": True, "speed_px": 2.0}),
    ),
    Claim(
        "flower_garden",
        "not in the paper",
        "The model gives sensible flow on real video.",
        barber.flower_garden,
        left_out=dict.fromkeys(("slower", "faster"), "real footage cannot be drawn at another speed"),
    ),
)
