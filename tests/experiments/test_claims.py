import os
from dataclasses import replace
from pathlib import Path

import pytest

from neuromotion.experiments import PAPERS, Bench, claims_of
from neuromotion.experiments.claims import Check

DATA = os.environ.get("NEUROMOTION_DATA")
CLAIMS = {f"{paper}-{claim.name}": claim for paper in PAPERS for claim in claims_of(paper)}


KNOWN_FAILURES = {"beck2008-temporal_integration": "MT's loop has integrated over time already"}


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(
            name, marks=pytest.mark.xfail(name in KNOWN_FAILURES, reason=KNOWN_FAILURES.get(name, ""))
        )
        for name in CLAIMS
    ],
)
def test_claim(name):
    verdict = CLAIMS[name].run(Bench(quick=True, data_root=Path(DATA) if DATA else None))
    if verdict.skipped:
        pytest.skip(verdict.skipped)
    assert any(check.control for check in verdict.checks)
    assert verdict.draw().axes
    assert [check for check in verdict.checks if not check.passed] == []


def test_a_claim_fails_when_its_mechanism_is_cut():
    assert CLAIMS["bayerl2007-diamonds"].run(Bench(quick=True, lesions=["junctions_to_v1"])).passed is False


@pytest.mark.xfail(reason="with its bars along the filters' axes, a plaid never splits")
def test_nowlan1993_splits_a_plaid_of_horizontal_and_vertical_bars():
    assert replace(CLAIMS["nowlan1993-plaids"], displays=[{"rotation_deg": 45}]).run(Bench(quick=True)).passed


def test_nan_never_passes():
    assert not any(Check("x", float("nan"), relation, 0).passed for relation in ("<=", ">="))
