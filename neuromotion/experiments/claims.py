"""A claim: displays, a model, measured numbers, criteria, and controls that must come out the other way."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import torch
from matplotlib.figure import Figure

from neuromotion.circuit import Model
from neuromotion.circuit.circuit import Lesions, lesion_factors
from neuromotion.circuit.motion_range import at_any_speed
from neuromotion.stimuli import VIEWING_CONDITIONS, Stimulus, view
from neuromotion.zoo import list_models, load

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
        condition: the viewing condition under which every display is shown, if any.
        paper_model: whether to load `<name>_paper`, which has only the paper's own mechanisms, where there is one.
    """

    quick: bool = False
    data_root: Path | None = None
    overrides: Sequence[str] = ()
    lesions: Lesions = ()
    condition: str | None = None
    paper_model: bool = False

    def view(self, display: Stimulus) -> Stimulus:
        """The display under the bench's condition. A claim passes every display through this."""
        return display if self.condition is None else view(display, self.condition)

    def name_of(self, model: str) -> str:
        return f"{model}_paper" if self.paper_model and f"{model}_paper" in list_models() else model

    def load(self, name: str, *overrides: str, lesions: Lesions = ()) -> Model:
        """As `neuromotion.load`."""
        factors = {**lesion_factors(self.lesions), **lesion_factors(lesions)}
        return load(self.name_of(name), *self.overrides, *overrides, lesions=factors)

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
        left_out: the viewing conditions that the paper or the model's stated range rules out, each with the reason.
        judged_on_paper_model: whether its verdict is that of `<paper>_paper`, as the shipped model lacks its premise.
    """

    name: str
    figure: str
    statement: str
    experiment: Callable[..., Outcome]
    displays: Sequence[Display] = ({},)
    left_out: Mapping[str, str] = field(default_factory=dict)
    judged_on_paper_model: bool = False

    @property
    def conditions(self) -> list[str]:
        return [name for name in VIEWING_CONDITIONS if name not in self.left_out]

    def under_conditions(self, bench: Bench) -> dict[str, "Verdict"]:
        """The verdict on its first display under each of its viewing conditions."""
        first = replace(self, displays=self.displays[:1])
        return {
            name: replace(first.run(replace(bench, condition=name)), draw=None) for name in self.conditions
        }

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
