"""MkDocs hooks that make a site of the Markdown as GitHub reads it: the top-level pages, and `math` blocks."""

import re
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parents[2]
TOP_LEVEL = ("README.md", "CHANGELOG.md", "CONTRIBUTING.md", "CITATION.cff")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for name in TOP_LEVEL:
        files.append(File.generated(config, name, abs_src_path=str(ROOT / name)))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    # In the site, the top-level pages lie beside those of docs/.
    markdown = markdown.replace("](docs/", "](")
    for name in TOP_LEVEL:
        markdown = markdown.replace(f"../{name}", name)
    # Browsers draw MathML themselves, with no script and no network.
    return re.sub(
        r"^```math\n(.*?)\n```$",
        lambda block: f'<div class="equation">{convert(block[1], display="block")}</div>',
        markdown,
        flags=re.S | re.M,
    )
