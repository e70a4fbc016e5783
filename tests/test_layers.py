"""Imports run one way, as the table in docs/architecture.md says."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_each_package_imports_only_from_those_above_it():
    table = (ROOT / "docs/architecture.md").read_text().partition("## Packages")[2].partition("\n## ")[0]
    order = [
        name for cell in re.findall(r"^\| (`.*?) \|", table, re.M) for name in re.findall(r"`(\w+)`", cell)
    ]
    upward = []
    for path in (ROOT / "neuromotion").rglob("*.py"):
        own = path.relative_to(ROOT / "neuromotion").parts[0].removesuffix(".py")
        if own not in ("__init__", "__main__"):
            imported = re.findall(r"^\s*from neuromotion(?:\.| import )(\w+)", path.read_text(), re.M)
            upward += [(path.name, name) for name in imported if order.index(name) > order.index(own)]
    assert upward == []
