"""What single integration and selection units prefer."""

import numpy as np
import torch
from matplotlib.figure import Figure
from scipy import ndimage
from torch import Tensor

from neuromotion import stimuli
from neuromotion.circuit import Model
from neuromotion.experiments.claims import Bench, Check, Outcome, control
from neuromotion.report.plots import new_figure
from neuromotion.stimuli.rendering import Layer, render
from neuromotion.stimuli.shapes import Field, everywhere, polar, rectangle
from neuromotion.stimuli.textures import uniform

_PERIODS_PX = (6, 9, 13, 18)
_SPEEDS_PX = 0.3125 * 2 ** torch.arange(-0.5, 3.51, 0.25)
_FRAMES = 18
_CENTRE = slice(3, 5)


def _rightward_unit(model: Model, speed_px: float) -> int:
    return int(
        (model.circuit.area("output").space.preferred - torch.tensor([speed_px, 0])).norm(dim=1).argmin()
    )


def _speed_tuning(model: Model, area: str, period_px: float) -> Tensor:
    """(speeds, N) in the middle of a rightward grating."""
    clips = [
        stimuli.grating(period_px=period_px, speed_px=float(speed), frames=_FRAMES).frames
        for speed in _SPEEDS_PX
    ]
    latest: dict[str, Tensor] = {}
    model(torch.stack(clips), observe=latest.update)
    return latest[area][..., _CENTRE, _CENTRE].mean((2, 3))


def _noise(seed: int) -> Field:
    tile = ndimage.gaussian_filter(np.random.default_rng(seed).standard_normal((128, 128)), 1.3, mode="wrap")
    tile = 0.5 + 0.15 * tile / tile.std()
    return lambda x, y: ndimage.map_coordinates(tile, [y, x], mode="grid-wrap").clip(0, 1)


def _selection_responses(model: Model, speed_px: float, seed: int) -> dict[str, float]:
    """The selection of the middle of a textured display, as a multiple of the uniform share."""
    paint, right, left = _noise(seed), polar(speed_px, 0), polar(speed_px, 180)
    upper = Layer("upper", rectangle(np.inf, 64), paint, right, (0, -32))
    whole = render(uniform(0.5), [Layer("field", everywhere, paint, right)], 64, _FRAMES, {}).frames
    shear = render(uniform(0.5), [Layer("lower", everywhere, paint, left), upper], 64, _FRAMES, {}).frames
    window = torch.zeros(64, 64)
    window[24:40, 24:40] = 1
    flicker = 0.5 + (whole[0] - 0.5) * torch.cos(0.8 * torch.arange(_FRAMES)).view(-1, 1, 1, 1)
    patches = {"patch": whole, "shear": shear, "flicker": flicker}
    clips = {"whole field": whole, **{name: 0.5 + window * (clip - 0.5) for name, clip in patches.items()}}
    selection = model(torch.stack(list(clips.values())), record=["selection"]).activity["selection"].values
    middle = selection[:, -4:, _rightward_unit(model, speed_px), _CENTRE, _CENTRE].mean((1, 2, 3))
    return dict(zip(clips, (middle * selection.shape[-2:].numel()).tolist(), strict=True))


def tuning(bench: Bench) -> Outcome:
    model = bench.load("nowlan1993")
    speeds_px = (0.625, 1.25)
    units = [_rightward_unit(model, speed) for speed in speeds_px]
    curves = torch.stack([_speed_tuning(model, "integration", period)[:, units] for period in _PERIODS_PX])
    drift = _SPEEDS_PX[curves.argmax(1)].log2().aminmax(dim=0)
    # Selection nearly picks one place, so a single texture is a lottery.
    trials = [
        _selection_responses(model, speed, seed)
        for speed in speeds_px
        for seed in range(20 if bench.quick else 60)
    ]
    responses = {name: float(np.mean([trial[name] for trial in trials])) for name in trials[0]}
    checks = [
        Check(
            "integration: shift of the best speed over 1.6 octaves of period (octaves)",
            float((drift.max - drift.min).max()),
            "<=",
            0.5,
        ),
        Check(
            "selection: shear over whole-field motion",
            responses["shear"] / responses["whole field"],
            ">=",
            1.5,
        ),
        Check(
            "selection: flicker over whole-field motion",
            responses["flicker"] / responses["whole field"],
            ">=",
            1.5,
        ),
        control(
            "selection: a patch over whole-field motion",
            responses["patch"] / responses["whole field"],
            ">=",
            1.5,
        ),
    ]

    def draw() -> Figure:
        figure, (axes,) = new_figure(1, 3, 3.5, 3.0)
        for index, speed in enumerate(speeds_px):
            for period, curve in zip(_PERIODS_PX, curves, strict=True):
                axes[index].semilogx(
                    _SPEEDS_PX.numpy(), curve[:, index].numpy(), base=2, label=f"period {period} px"
                )
            axes[index].set(title=f"integration unit for {speed} px per frame", xlabel="speed of the grating")
        axes[0].legend(fontsize=8)
        axes[2].bar(list(responses), list(responses.values()))
        axes[2].set(title="selection unit", ylabel="multiple of the uniform share")
        return figure

    return checks, draw
