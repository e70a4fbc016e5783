"""`neuromotion reproduce`: run the papers' claims."""

from dataclasses import dataclass, field
from pathlib import Path

from omegaconf import DictConfig

from neuromotion.circuit import Model
from neuromotion.circuit.circuit import Lesions
from neuromotion.cli.failures import JobFailure
from neuromotion.cli.jobs import claim_output, plain
from neuromotion.cli.soundness import OutputCheck
from neuromotion.errors import unknown_name
from neuromotion.experiments import PAPERS, Bench, Claim, Verdict, claims_of
from neuromotion.io.atomic import write_atomically, write_json
from neuromotion.report.page import VERDICTS, Page, encode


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
    facts = {key: plain(config[key]) for key in ("quick", "overrides", "lesions") if config[key]}
    page = Page("The papers' claims", facts)
    rows = []
    for paper, claim in chosen:
        verdict = claim.run(bench)
        _tell(paper, verdict)
        _describe(page, paper, verdict, folder / "figures" / f"{paper}_{claim.name}.png")
        rows.append(verdict.as_row(paper))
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


def _tell(paper: str, verdict: Verdict) -> None:
    reason = f": {verdict.skipped}" if verdict.skipped else ""
    print(
        f"{VERDICTS[verdict.passed]:<8}{paper} {verdict.claim.name} ({verdict.claim.figure}){reason}",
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
