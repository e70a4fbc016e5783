"""Redraws docs/pictures/."""

from pathlib import Path

import neuromotion as nm
from neuromotion import stimuli
from neuromotion.experiments import Bench, claims_of
from neuromotion.report.plots import new_figure, show, show_arrows
from neuromotion.zoo.configs import config_names

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"


def draw_showcase() -> None:
    display = stimuli.showcase()
    percept = nm.load("unified")(display.frames[None])
    assert percept.flow is not None
    shown = display.frames[-2, 0] > 0.15  # no arrows on the black ground
    figure, axes = new_figure(1, 2, 4.2, 4.6)
    for panel, (title, flow) in zip(
        axes.flat,
        {"true motion": display.flow[-1], "what unified sees": percept.flow[0, -1]}.items(),
        strict=True,
    ):
        show_arrows(panel, display.frames[-2], flow, shown.float(), title, 3.0)
    figure.savefig(PICTURES / "showcase.png", dpi=100)


def main() -> None:
    draw_showcase()
    names = config_names("stimulus")
    figure, axes = new_figure(-(-len(names) // 7), 7, 1.5, 1.65)
    for panel in axes.flat[len(names) :]:
        panel.remove()
    for panel, name in zip(axes.flat, names, strict=False):
        frames = getattr(stimuli, name)().frames
        show(panel, frames[len(frames) // 2, 0], cmap="gray", vmin=0, vmax=1)
        panel.set_title(name, fontsize=8)
    figure.savefig(PICTURES / "stimuli.png", dpi=85)
    (diamonds,) = (claim for claim in claims_of("bayerl2007") if claim.name == "diamonds")
    draw = diamonds.run(Bench(quick=True)).draw
    assert draw is not None
    draw().savefig(PICTURES / "bayerl2007_diamonds.png", dpi=100)


if __name__ == "__main__":
    main()
