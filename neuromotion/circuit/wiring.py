"""Connections, and the checks that a wiring makes sense."""

import inspect
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from neuromotion.areas import Area
from neuromotion.errors import InputError, unknown_name
from neuromotion.spaces import FeatureSpace, Scalar

FRAME = "frame"
"""The source that stands for the input's luminance."""

ARGUMENT_OF_KIND = {"driving": "drive", "modulatory": "modulation", "tonic": "tonic"}


@dataclass(frozen=True)
class Connection:
    """A projection from one area to another. Signals of one kind into one area add up.

    Attributes:
        kind: "driving"; "modulatory", x * (1 + gain * signal); or "tonic", added to every channel.
        gain: multiplies the signal.
        feedback: read the source's previous step. Every loop needs one such connection.
        follow_motion: between frames, move each channel of the feedback along its own velocity.
    """

    source: str
    target: str
    kind: str = "driving"
    gain: float = 1.0
    feedback: bool = False
    follow_motion: bool = False

    def __post_init__(self) -> None:
        if self.kind not in ARGUMENT_OF_KIND:
            raise unknown_name(f"kind of connection for {self.name}:", self.kind, ARGUMENT_OF_KIND)
        if not isinstance(self.gain, int | float) or not math.isfinite(self.gain):
            raise InputError(f"The gain of {self.name} must be a number, got {self.gain!r}.")
        if self.follow_motion and not self.feedback:
            raise InputError(f"{self.name} has follow_motion, which needs feedback: true.")

    @property
    def name(self) -> str:
        return f"{self.source}_to_{self.target}"


def upstream(names: Iterable[str], connections: Sequence[Connection]) -> set[str]:
    """These areas, and every source that their activity depends on."""
    found = set(names)
    while more := {edge.source for edge in connections if edge.target in found} - found:
        found |= more
    return found


def evaluation_order(areas: Mapping[str, Area], connections: Sequence[Connection]) -> list[str]:
    """Check the wiring, and order the areas so that each follows its feedforward sources."""
    for edge in connections:
        _check_connection(edge, areas)
    for name in areas:
        if name == FRAME or "_to_" in name:
            raise InputError(f"An area cannot be named '{name}': '{FRAME}' and '_to_' are reserved.")
        if not any(e.target == name and e.kind == "driving" and not e.feedback for e in connections):
            raise InputError(f"Nothing drives area '{name}'. Add a driving connection <source>_to_{name}.")
    sources = {name: [e.source for e in connections if e.target == name and not e.feedback] for name in areas}
    try:
        return [name for name in TopologicalSorter(sources).static_order() if name != FRAME]
    except CycleError as error:
        loop = " -> ".join(error.args[1])
        raise InputError(f"The loop {loop} has no feedback edge. Give one of them feedback: true.") from None


def _check_connection(edge: Connection, areas: Mapping[str, Area]) -> None:
    if edge.source != FRAME and edge.source not in areas:
        raise unknown_name(f"area in connection {edge.name}:", edge.source, [FRAME, *areas])
    if edge.target not in areas:
        raise unknown_name(f"area in connection {edge.name}:", edge.target, areas)
    target = areas[edge.target]
    argument = ARGUMENT_OF_KIND[edge.kind]
    if edge.kind != "driving" and argument not in inspect.signature(target.forward).parameters:
        raise InputError(f"{edge.name} is {edge.kind}, but {type(target).__name__} takes no '{argument}'.")
    sent = Scalar() if edge.source == FRAME else areas[edge.source].space
    spaces_of_kind: dict[str, list[FeatureSpace]] = {
        "driving": [target.drive_space],
        "modulatory": [target.drive_space, Scalar()],
        "tonic": [Scalar()],
    }
    accepted = spaces_of_kind[edge.kind]
    if not any(sent.matches(space) for space in accepted):
        raise InputError(
            f"{edge.name} joins mismatched axes: '{edge.source}' sends {sent.extra_repr()}, "
            f"and a {edge.kind} input to '{edge.target}' needs {accepted[0].extra_repr()}."
        )
    if edge.follow_motion and sent.quantity != "velocity":
        raise InputError(f"{edge.name} has follow_motion, but '{edge.source}' does not code velocity.")
