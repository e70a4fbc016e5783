"""The battery's phenomena. Speeds stay within the range of every shipped model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from neuromotion import stimuli
from neuromotion.circuit import Percept
from neuromotion.measures import percepts as measures
from neuromotion.stimuli import Stimulus

_FRAMES = 12
_SHARE = "share of the outline within 22.5 degrees"


@dataclass(frozen=True)
class Phenomenon:
    """A display, what people see in it, and a measure that must reach `least` on every variation.

    Attributes:
        sizes: a keyword of the display, and its value in each variation.
        left_out: the viewing conditions that change what people see in it.
    """

    name: str
    people_see: str
    source: str
    display: Callable[..., Stimulus]
    sizes: tuple[str, Sequence[float]]
    measure: Callable[[Percept, Stimulus], float]
    unit: str = _SHARE
    least: float = 0.7
    left_out: Sequence[str] = ()

    @property
    def variations(self) -> list[dict[str, Any]]:
        key, sizes = self.sizes
        return [
            {key: size, "speed_px": speed_px, "rotation_deg": rotation_deg, "frames": _FRAMES}
            for size, speed_px, rotation_deg in zip(sizes, (2.0, 1.5, 2.5), (0, 90, 180), strict=True)
        ]


def _plaid(speed_px: float, **display: Any) -> Stimulus:
    """Its pattern, which is faster than its bars, has `speed_px`."""
    return stimuli.plaid(speed_px=speed_px / 2**0.5, size_px=128, **display)


_BAYERL, _BECK, _RAUDIES = "in Bayerl & Neumann 2007", "in Beck & Neumann 2010", "in Raudies & Neumann 2013"
_SCALES = "scale", (1.0, 0.85, 1.15)
_DOTS = "diameter_px", (4, 3, 5)

_LIST = (
    Phenomenon(
        "aperture",
        "A blank square moves as a whole, not normal to its edges.",
        f"Adelson & Movshon 1982, {_BAYERL}",
        partial(stimuli.square, size_px=128),
        ("side_px", (60, 45, 80)),
        measures.outline_moves_truly,
        least=0.9,
    ),
    Phenomenon(
        "time_course",
        "A long bar first seems to move normal to itself, then in its true direction.",
        f"Masson & Stone 2002, {_BECK}",
        partial(stimuli.tilted_bar, size_px=192),
        ("length_px", (170, 150, 190)),
        measures.turn_to_truth_deg,
        "degrees turned to the truth",
        5,
    ),
    Phenomenon(
        "diamonds",
        "Overlapping diamonds move sideways, although their junctions move up and down.",
        f"McDermott et al. 2001, {_BAYERL}",
        partial(stimuli.diamonds, size_px=176),
        ("side_px", (70, 62, 78)),
        measures.beside_junctions,
        "share beside the junctions within 30 degrees",
    ),
    Phenomenon(
        "opaque_cross",
        "Opaque crossed bars move as one diagonal cross.",
        f"Fig. 10 {_BAYERL}",
        stimuli.crossed_bars,
        ("width_px", (16, 12, 20)),
        measures.cross_as_one,
    ),
    Phenomenon(
        "transparent_cross",
        "Transparent crossed bars move apart.",
        f"Fig. 10 {_BAYERL}",
        partial(stimuli.crossed_bars, transparent=True),
        ("width_px", (16, 12, 20)),
        measures.bars_apart,
    ),
    Phenomenon(
        "chopsticks",
        "Crossed bars with visible ends move left and right.",
        f"Anstis 1990, {_BECK}",
        stimuli.chopsticks,
        _SCALES,
        measures.bars_apart,
    ),
    Phenomenon(
        "occluded_chopsticks",
        "With their ends hidden, they move up as one figure.",
        f"Anstis 1990, {_BECK}",
        partial(stimuli.chopsticks, occluded=True),
        _SCALES,
        measures.bars_upward,
    ),
    Phenomenon(
        "barber_pole",
        "Stripes move along the long axis of their aperture.",
        f"Wallach 1935, {_BECK}",
        partial(stimuli.barber_pole, width_px=110, height_px=40),
        _SCALES,
        measures.stripes_rightward,
    ),
    Phenomenon(
        "occluded_barber_pole",
        "Stripes move along the sides at which no occluder hides their ends.",
        f"Liden & Mingolla 1998, {_BECK}",
        partial(stimuli.barber_pole, occluders="sides"),
        _SCALES,
        measures.stripes_rightward,
    ),
    Phenomenon(
        "coherent_plaid",
        "An opaque plaid moves as one pattern.",
        f"Stoner et al. 1990, {_BAYERL}",
        _plaid,
        ("period_px", (36, 32, 40)),
        measures.plaid_as_one,
    ),
    Phenomenon(
        "transparent_plaid",
        "With intersections as dark as two filters make them, its gratings slide apart.",
        f"Stoner et al. 1990, {_BAYERL}",
        partial(_plaid, intersection_luminance=0.4),
        ("period_px", (36, 32, 40)),
        measures.plaid_apart,
    ),
    Phenomenon(
        "transparent_dots",
        "Two fields of dots slide over each other.",
        f"Treue et al. 2000, {_RAUDIES}",
        partial(stimuli.random_dots, directions_deg=(0, 135), density=0.2),
        _DOTS,
        measures.both_layers,
        "share of places with both motions",
        0.5,
    ),
    Phenomenon(
        "repulsion",
        "Two fields of dots 75 degrees apart seem further apart.",
        f"Braddick et al. 2002, {_RAUDIES}",
        partial(stimuli.random_dots, directions_deg=(0, 75), density=0.2),
        _DOTS,
        measures.repulsion_deg,
        "degrees too far apart",
        2,
    ),
    Phenomenon(
        "motion_defined_shape",
        "A square that only its motion sets apart has a clear shape.",
        "Fig. 8 in Beck, Ognibeni & Neumann 2008",
        stimuli.kinetic_square,
        ("side_px", (56, 48, 64)),
        measures.shape_from_motion,
        "IoU",
    ),
)

PHENOMENA = {phenomenon.name: phenomenon for phenomenon in _LIST}
