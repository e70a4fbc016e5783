"""A claim: displays, a model, measured numbers, criteria, and controls that must come out the other way."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import torch
from matplotlib.figure import Figure

from neuromotion.circuit import Model
from neuromotion.circuit.circuit import Lesions, lesion_factors
from neuromotion.circuit.motion_range import at_any_speed
from neuromotion.zoo import load

CLAIMS_FORMAT_VERSION = 1
_RELATIONS = {"<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt, "==": operator.eq}


class MissingData(Exception):
    """A claim needs outside data that is not here."""


@dataclass(frozen=True)
class Bench:
    """Where claims get their models and data.

    Attributes:
        quick: run each claim on its first display only, and with fewer trials.
        data_root: the folder that holds outside data, such as flower-garden/.
        overrides: changes to every model's config, to see which claims survive them.
        lesions: likewise.
    """

    quick: bool = False
    data_root: Path | None = None
    overrides: Sequence[str] = ()
    lesions: Lesions = ()

    def load(self, name: str, *overrides: str, lesions: Lesions = ()) -> Model:
        """As `neuromotion.load`."""
        factors = {**lesion_factors(self.lesions), **lesion_factors(lesions)}
        return load(name, *self.overrides, *overrides, lesions=factors)

    def data(self, folder: str) -> Path:
        """A folder of outside data; without it, the claim is skipped."""
        if self.data_root is None or not (self.data_root / folder).is_dir():
            raise MissingData(f"needs the folder {folder}/ under data_root or $NEUROMOTION_DATA")
        return self.data_root / folder


@dataclass(frozen=True)
class Check:
    """`measured` must stand in `relation` to `bound`. NaN fails."""

    name: str
    measured: float
    relation: str
    bound: float
    control: bool = False
    display: str = ""

    @property
    def passed(self) -> bool:
        return bool(_RELATIONS[self.relation](self.measured, self.bound))


def control(name: str, measured: float, relation: str, bound: float) -> Check:
    """A check on the lesion or the contrasting display."""
    return Check(name, measured, relation, bound, control=True)


Display = Mapping[str, Any]
Outcome = tuple[Sequence[Check], Callable[[], Figure]]
"""An experiment's checks, and a function that draws its figure."""


@dataclass(frozen=True)
class Claim:
    """One result of a paper.

    Attributes:
        figure: where the paper shows it.
        experiment: takes a `Bench`, and one of `displays` as keywords.
        displays: the variations on which it must hold; the first is drawn.
    """

    name: str
    figure: str
    statement: str
    experiment: Callable[..., Outcome]
    displays: Sequence[Display] = ({},)

    def run(self, bench: Bench) -> "Verdict":
        checks: list[Check] = []
        drawings = []
        try:
            for display in self.displays[:1] if bench.quick else self.displays:
                with torch.no_grad(), at_any_speed():
                    found, draw = self.experiment(bench, **display)
                label = ", ".join(f"{key}={value}" for key, value in display.items()) or "default"
                checks += [replace(check, measured=float(check.measured), display=label) for check in found]
                drawings.append(draw)
        except MissingData as reason:
            return Verdict(self, skipped=str(reason))
        return Verdict(self, checks, drawings[0])


@dataclass(frozen=True)
class Verdict:
    """How a claim came out. `skipped` gives the reason if it did not run."""

    claim: Claim
    checks: Sequence[Check] = ()
    draw: Callable[[], Figure] | None = None
    skipped: str | None = None

    @property
    def passed(self) -> bool | None:
        return None if self.skipped else all(check.passed for check in self.checks)

    def as_row(self, paper: str) -> dict[str, Any]:
        """Its entry in claims.json. "measured" repeats the numbers of the first display."""
        first = [check for check in self.checks if check.display == self.checks[0].display]
        return {
            "format_version": CLAIMS_FORMAT_VERSION,
            "paper": paper,
            "claim": self.claim.name,
            "figure": self.claim.figure,
            "statement": self.claim.statement,
            "passed": self.passed,
            "skipped": self.skipped,
            "measured": {check.name: check.measured for check in first},
            "checks": [{**vars(check), "passed": check.passed} for check in self.checks],
        }
