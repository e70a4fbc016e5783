"""The code of the tutorials, as printed."""

import re
import sys
from pathlib import Path

import fakes
import pytest

DOCS = Path(__file__).parents[1] / "docs"


@pytest.mark.parametrize("page", ["own-video.md", "own-stimulus.md", "own-area.md", "own-study.md"])
def test_tutorial(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    fakes.save_movie(tmp_path / "clip.mp4", fakes.drifting(6, 96, 128), "libx264", "yuv420p")
    blocks = re.findall(r"```(?:python|yaml|csv)\n(.*?)```", (DOCS / page).read_text(), re.S)
    assert any("assert " in block for block in blocks)
    variables = {}
    for block in blocks:
        if file := re.match(r"# (\w+\.(?:py|yaml|csv))\n", block):
            (tmp_path / file[1]).write_text(block)
        else:
            exec(block, variables)
