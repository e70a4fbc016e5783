"""The guided examples with which the page opens."""

from typing import Any


def _example(
    title: str,
    sentence: str,
    display: str,
    place: tuple[float, float],
    *sides: dict[str, Any],
    **parameters: Any,
) -> dict[str, Any]:
    scene = {
        "display": display,
        "parameters": {"size_px": 128, "frames": 8, "speed_px": 2, **parameters},
        "sides": sides,
    }
    return {"title": title, "sentence": sentence, "scene": scene, "place": place}


_CORTEX = {"model": "cortex"}
EXAMPLES = [
    _example(
        "Solve the aperture problem",
        "People see a tilted bar move at a right angle to itself for an instant, and then its true way. Drag the step "
        "back to the start: the population at the bar's middle is a ridge, until the ends make it a spot.",
        "tilted_bar",
        (0.445, 0.5),
        _CORTEX,
        length_px=110,
    ),
    _example(
        "Slide two chopsticks",
        "While their ends show, people see two bars slide left and right, although their crossing rises.",
        "chopsticks",
        (0.41, 0.645),
        _CORTEX,
    ),
    _example(
        "Hide the chopsticks' ends",
        "The bars move as before, but with their ends behind panels people see one cross that rises.",
        "chopsticks",
        (0.41, 0.645),
        _CORTEX,
        occluded=True,
    ),
    _example(
        "Watch a barber pole",
        "People see the stripes run along the long side of their window. Make it tall, and they run down.",
        "barber_pole",
        (0.5, 0.5),
        _CORTEX,
        width_px=110,
        height_px=40,
    ),
    _example(
        "Cut the feedback",
        "People see a square move as a whole. Without MT's feedback, the second model sees each edge move at a right "
        "angle to itself.",
        "square",
        (0.46, 0.228),
        {"model": "bayerl2004"},
        {"model": "bayerl2004", "lesions": {"mt_to_v1": 0}},
        side_px=60,
    ),
]
