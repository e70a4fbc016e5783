import json
import subprocess
import sys
from pathlib import Path

import fakes
import pytest


def test_eval_writes_scores_and_ddp_gives_the_same(cli, tmp_path):
    fakes.middlebury(tmp_path / "set", ("One", "Two", "Three"))
    arguments = [
        "model=bayerl2004",
        "model.spaces.velocity.max_speed_px=2",
        "data=middlebury",
        "data.root=set",
    ]
    assert cli("eval", *arguments, "output=one") is None
    metrics = json.loads((tmp_path / "one/metrics.json").read_text())
    assert metrics["format_version"] == 1
    assert metrics["sequences"]["One"]["epe"] < 0.2
    assert [metrics["sequences"][name]["beyond_range"] for name in ("Two", "Three")] == [0, 100]
    assert (tmp_path / "one/report.html").is_file()

    script = Path(__file__).parents[2] / "eval/evaluate.py"
    subprocess.run(
        [sys.executable, script, *arguments, "output=two", "trainer=ddp", "device=cpu"],
        check=True,
        timeout=200,
    )
    assert json.loads((tmp_path / "two/metrics.json").read_text())["mean"] == pytest.approx(metrics["mean"])


def test_reproduce_exits_non_zero_when_a_claim_fails(cli, tmp_path):
    arguments = "reproduce", "paper=bayerl2007", "claim=diamonds", "quick=true"
    assert cli(*arguments, "output=whole") is None
    assert (tmp_path / "whole/figures/bayerl2007_diamonds.png").is_file()
    assert "1 of 1 claims failed" in cli(*arguments, "output=cut", "lesions=[junctions]")
    assert [
        json.loads((tmp_path / name / "claims.json").read_text())[0]["passed"] for name in ("whole", "cut")
    ] == [True, False]


def test_a_claim_without_its_data_is_skipped_with_the_reason(cli, tmp_path):
    assert cli("reproduce", "paper=bayerl2007", "claim=flower_garden", "data_root=null", "output=out") is None
    (row,) = json.loads((tmp_path / "out/claims.json").read_text())
    assert row["passed"] is None
    assert "flower-garden" in row["skipped"]
