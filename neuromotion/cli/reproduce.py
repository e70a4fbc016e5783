"""`neuromotion reproduce`: run the papers' claims."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from omegaconf import DictConfig

from neuromotion.circuit import Model
from neuromotion.circuit.circuit import Lesions
from neuromotion.cli.failures import JobFailure
from neuromotion.cli.jobs import claim_output, plain
from neuromotion.cli.soundness import OutputCheck
from neuromotion.errors import InputError, InputWarning, unknown_name
from neuromotion.experiments import PAPERS, Bench, Claim, Verdict, claims_of
from neuromotion.io.atomic import write_atomically, write_json
from neuromotion.report.page import VERDICTS, Page, encode
from neuromotion.zoo import list_models


@dataclass(frozen=True)
class _CheckedBench(Bench):
    check: OutputCheck = field(default_factory=OutputCheck)

    def load(self, name: str, *overrides: str, lesions: Lesions = ()) -> Model:
        return self.check.watch_model(name, super().load(name, *overrides, lesions=lesions))


def job(config: DictConfig) -> None:
    chosen = _choose(config.paper, config.claim)
    data_root = Path(config.data_root) if config.data_root else None
    bench = _CheckedBench(config.quick, data_root, plain(config.overrides), plain(config.lesions) or ())
    folder = claim_output(config)
    facts = {key: plain(config[key]) for key in ("quick", "robust", "overrides", "lesions") if config[key]}
    page = Page("The papers' claims", facts)
    rows = []
    for paper, claim in chosen:
        columns = {}
        for model, own_bench in _benches(paper, bench).items():
            verdict = claim.run(own_bench)
            robust = claim.under_conditions(own_bench) if config.robust and not verdict.skipped else {}
            _tell(model, verdict, robust)
            _describe(page, model, verdict, folder / "figures" / f"{model}_{claim.name}.png")
            _describe_conditions(page, claim, robust)
            columns[model] = verdict.as_row(paper) | (_robustness(claim, robust) if robust else {})
        judged = f"{paper}_paper" if claim.judged_on_paper_model and len(columns) > 1 else paper
        rows.append(columns[judged] | ({"model": judged, "models": columns} if len(columns) > 1 else {}))
        write_json(folder / "claims.json", rows)
        page.write(folder / "report.html")
    print(f"Report: {folder / 'report.html'}")
    bench.check.require_sound()
    if failed := [f"{row['paper']} {row['claim']}" for row in rows if row["passed"] is False]:
        raise JobFailure(f"{len(failed)} of {len(rows)} claims failed: {', '.join(failed)}.")


def _choose(paper: str | None, name: str | None) -> list[tuple[str, Claim]]:
    claims = [(source, claim) for source in ([paper] if paper else PAPERS) for claim in claims_of(source)]
    chosen = [(source, claim) for source, claim in claims if name in (None, claim.name)]
    if not chosen:
        raise unknown_name("claim", name, {claim.name for _, claim in claims})
    return chosen


def _benches(paper: str, bench: Bench) -> dict[str, Bench]:
    """By model: the shipped one, and the one with the paper's mechanisms alone, if the user's changes fit it."""
    if (strict := f"{paper}_paper") in list_models():
        try:
            bench.load(strict)
            return {paper: bench, strict: replace(bench, paper_model=True)}
        except InputError as error:
            warnings.warn(f"{strict} is left out: {error}", InputWarning, stacklevel=2)
    return {paper: bench}


def _robustness(claim: Claim, robust: Mapping[str, Verdict]) -> dict[str, Any]:
    held = {name: verdict.passed for name, verdict in robust.items()}
    return {
        "robust_share": sum(map(bool, held.values())) / len(held),
        "conditions": held,
        "left_out": dict(claim.left_out),
    }


def _describe_conditions(page: Page, claim: Claim, robust: Mapping[str, Verdict]) -> None:
    if robust:
        rows = [
            [
                name,
                VERDICTS[x.passed],
                "; ".join(f"{c.name}: {c.measured:.3g}" for c in x.checks if not c.passed),
            ]
            for name, x in robust.items()
        ]
        rows += [[name, "left out", reason] for name, reason in claim.left_out.items()]
        page.table(["viewing condition", "", "why"], rows)


def _tell(model: str, verdict: Verdict, robust: Mapping[str, Verdict]) -> None:
    more = f": {verdict.skipped}" if verdict.skipped else ""
    if robust:
        lost = [name for name, x in robust.items() if not x.passed]
        more = f": holds under {len(robust) - len(lost)} of {len(robust)} conditions"
        more += f", not {', '.join(lost)}" if lost else ""
    print(
        f"{VERDICTS[verdict.passed]:<8}{model} {verdict.claim.name} ({verdict.claim.figure}){more}",
        flush=True,
    )
    for check in verdict.checks:
        if not check.passed:
            miss = f"{check.measured:.3g}, not {check.relation} {check.bound:g}"
            print(f"        {check.name} is {miss} ({check.display})")


def _describe(page: Page, paper: str, verdict: Verdict, figure_path: Path) -> None:
    claim = verdict.claim
    page.heading(f"{paper}, {claim.figure}: {claim.name}", VERDICTS[verdict.passed])
    page.paragraph(claim.statement)
    if verdict.draw is None:
        page.paragraph(f"This claim {verdict.skipped}.")
        return
    picture = encode(verdict.draw())
    write_atomically(figure_path, picture)
    page.figure(picture, f"After {claim.figure}.")
    displays = list(dict.fromkeys(check.display for check in verdict.checks))
    rows = []
    for name in dict.fromkeys(check.name for check in verdict.checks):
        checks = {check.display: check for check in verdict.checks if check.name == name}
        first = next(iter(checks.values()))
        measured = [checks[display].measured if display in checks else None for display in displays]
        outcome = VERDICTS[all(check.passed for check in checks.values())]
        rows.append(
            [
                f"control: {name}" if first.control else name,
                f"{first.relation} {first.bound:g}",
                *measured,
                outcome,
            ]
        )
    page.table(["measure", "criterion", *displays, ""], rows)
