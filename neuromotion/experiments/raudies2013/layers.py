"""Figs. 2 and 3: random dots in several layers."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import torch
from matplotlib.figure import Figure
from scipy import signal
from torch import Tensor

from neuromotion import stimuli
from neuromotion.circuit import Model
from neuromotion.experiments.claims import Bench, Check, Outcome, control
from neuromotion.measures.watching import final_activity
from neuromotion.readouts import LayersReadout
from neuromotion.report.plots import new_figure
from neuromotion.stimuli import Stimulus

_STEP_DEG = 22.5
_LEAST_PROMINENCE = 0.03
_STEREO = "raudies2013_stereo", "min_disparity=-14", "max_disparity=14"


def _readout(model: Model) -> LayersReadout:
    readout = model.readouts["layers"]
    assert isinstance(readout, LayersReadout)
    return readout


def _activity(model: Model, displays: Sequence[Stimulus]) -> Tensor:
    return final_activity(model, displays, _readout(model).area)


def _profile(model: Model, displays: Sequence[Stimulus]) -> Tensor:
    """(columns, displays, h, w)."""
    return _readout(model).profile(_activity(model, displays)).transpose(0, 1)


def _peaks(profile: Tensor, circular: bool) -> np.ndarray:
    """The positions, in channels, of the clear local maxima of the pooled profile."""
    pooled = profile.flatten(1).mean(1).numpy()
    padded = np.tile(pooled, 3) if circular else np.pad(pooled, len(pooled), "edge")
    tops = signal.find_peaks(padded, prominence=_LEAST_PROMINENCE * pooled.max())[0]
    tops = tops[tops // len(pooled) == 1]
    before, top, after = padded[tops - 1], padded[tops], padded[tops + 1]
    return tops - len(pooled) + 0.5 * (after - before) / (2 * top - before - after)


def _misplacement(peaks: np.ndarray, truth: Sequence[float], period: float = np.inf) -> float:
    """How far the worst-served layer is from a peak."""
    distances = np.abs(np.subtract.outer(truth, peaks)) % period
    return float(np.minimum(distances, period - distances).min(1, initial=np.inf).max())


def _kinematograms(directions_deg: Sequence[float], trials: int, **display: Any) -> list[Stimulus]:
    return [
        stimuli.random_dots(directions_deg=directions_deg, seed=seed, frames=4, **display)
        for seed in range(trials)
    ]


def _stereograms(disparities_px: Sequence[int], trials: int, **display: Any) -> list[Stimulus]:
    return [
        stimuli.random_dot_stereogram(disparities_px=disparities_px, seed=seed, **display)
        for seed in range(trials)
    ]


def _apart(separation_px: int) -> list[int]:
    return [-(separation_px // 2), separation_px - separation_px // 2]


def _draw_profiles(rows: dict[str, dict[str, Tensor]], positions: dict[str, np.ndarray]) -> Figure:
    figure, axes = new_figure(len(rows), max(map(len, rows.values())), 1.8, 1.9, sharey="row")
    for panels, (label, profiles) in zip(axes, rows.items(), strict=True):
        for panel, (title, profile) in zip(panels, profiles.items(), strict=True):
            panel.plot(positions[label], profile.flatten(1).mean(1).numpy(), ".-")
            panel.set(title=title, xlabel=label, yticks=[])
    return figure


def two_directions(bench: Bench, **display: Any) -> Outcome:
    model, trials = bench.load("raudies2013_motion"), 3 if bench.quick else 8
    rival = bench.load("raudies2013_motion", "areas.mt.global_competition=true", "areas.mt.inhibition=1")
    profiles, checks = {}, []
    for separation in (20, 45, 60, 90, 135, 180):
        directions = [180 - separation / 2, 180 + separation / 2]
        profiles[f"{separation}°"] = profile = _profile(model, _kinematograms(directions, trials, **display))
        peaks = _peaks(profile, circular=True) * _STEP_DEG - display.get("rotation_deg", 0)
        checks.append(Check(f"peaks at {separation} degrees", len(peaks), "==", 1 if separation <= 60 else 2))
        if separation >= 90:
            checks.append(
                Check(
                    f"their distance from the truth at {separation} (deg)",
                    _misplacement(peaks, directions, 360),
                    "<=",
                    10,
                )
            )

    def coexistence(candidate: Model) -> float:
        """The weaker of two opposite directions over the stronger, at the typical place."""
        clips = _kinematograms([0, 180], trials, **{**display, "rotation_deg": 0})
        both = _profile(candidate, clips)[[0, 8]]
        return float((both.amin(0) / both.amax(0).clamp(min=1e-12)).median())

    gain = coexistence(model) / coexistence(rival)
    checks.append(
        control("two motions at one place: local competition over global competition", gain, ">=", 2)
    )
    return checks, lambda: _draw_profiles(
        {"direction (deg)": profiles}, {"direction (deg)": _STEP_DEG * np.arange(16)}
    )


def two_depths(bench: Bench, **display: Any) -> Outcome:
    model, trials = bench.load(*_STEREO), 3 if bench.quick else 8
    profiles, checks = {}, []
    for separation in (1, 2, 3, 4, 6, 10):
        profiles[f"{separation} px"] = profile = _profile(
            model, _stereograms(_apart(separation), trials, **display)
        )
        peaks = _peaks(profile, circular=False) - 14
        checks.append(Check(f"peaks at {separation} px", len(peaks), "==", 1 if separation <= 2 else 2))
        if separation > 2:
            checks.append(
                Check(
                    f"their distance from the truth at {separation} (px)",
                    _misplacement(peaks, _apart(separation)),
                    "<=",
                    1,
                )
            )
    single = _peaks(_profile(model, _stereograms([5], trials, **display)), circular=False)
    checks.append(control("peaks for a single plane", len(single), "==", 1))
    return checks, lambda: _draw_profiles(
        {"disparity (px)": profiles}, {"disparity (px)": np.arange(-14, 15)}
    )


def attraction_and_repulsion(bench: Bench) -> Outcome:
    """The read-out was calibrated on seeds from 1000 up."""
    trials = 6 if bench.quick else 50

    def perceived(
        model: Model, separations: Sequence[int], make: Callable[[int], list[Stimulus]]
    ) -> dict[int, Tensor]:
        pairs = {n: _readout(model).whole_field(_activity(model, make(n)))[:, :2] for n in separations}
        differences = {n: pair.diff()[:, 0].abs().nan_to_num() for n, pair in pairs.items()}
        return {n: difference.minimum(360 - difference) for n, difference in differences.items()}

    def turned_dots(separation: int) -> list[Stimulus]:
        return [
            stimuli.random_dots(directions_deg=[0, separation], rotation_deg=41.0 * n, seed=n, frames=4)
            for n in range(trials)
        ]

    seen = {
        "degrees": perceived(bench.load("raudies2013_motion"), (10, 20, 40, 60, 90, 150, 180), turned_dots),
        "px": perceived(bench.load(*_STEREO), (1, 2, 3, 4, 6, 12), lambda n: _stereograms(_apart(n), trials)),
    }
    checks = []
    for unit, attracted, repelled, tolerance in (("degrees", 25, 135, 5), ("px", 2.5, 10, 0.25)):
        for separation, values in seen[unit].items():
            bias = float(values.mean()) - separation
            if separation < attracted:
                checks.append(Check(f"attraction: bias at {separation} {unit}", bias, "<", 0))
            elif separation < repelled:
                checks.append(Check(f"repulsion: bias at {separation} {unit}", bias, ">", 0))
            else:
                checks.append(control(f"size of the bias at {separation} {unit}", abs(bias), "<=", tolerance))

    def draw() -> Figure:
        figure, (axes,) = new_figure(1, 2, 4, 3.2)
        for panel, (unit, results) in zip(axes, seen.items(), strict=True):
            values = torch.stack(list(results.values()))
            panel.errorbar(list(results), values.mean(1).numpy(), values.std(1).numpy(), fmt="o-")
            panel.axline((0, 0), slope=1, color="grey", linestyle=":")
            panel.set(xlabel=f"true difference ({unit})", ylabel=f"read out, over {trials} trials")
        return figure

    return checks, draw


def many_layers(bench: Bench) -> Outcome:
    motion, stereo, trials = bench.load("raudies2013_motion"), bench.load(*_STEREO), 2 if bench.quick else 6
    depths: dict[int, Any] = {1: [0], 2: [-3, 3], 3: [-6, 0, 6], 4: [-9, -3, 3, 9], 5: [-10, -5, 0, 5, 10]}
    directions: dict[int, Any] = {
        count: [360 * (index + 0.5) / count for index in range(count)] for count in depths
    }
    rows = {
        "direction (deg)": {
            f"{n} layers": _profile(motion, _kinematograms(directions[n], trials, size_px=256))
            for n in depths
        },
        "disparity (px)": {
            f"{n} layers": _profile(stereo, _stereograms(depths[n], trials, size_px=256)) for n in depths
        },
    }
    positions = {"direction (deg)": _STEP_DEG * np.arange(16), "disparity (px)": np.arange(-14.0, 15)}
    checks = []
    for (label, profiles), truths, period in zip(
        rows.items(), (directions, depths), (360, np.inf), strict=True
    ):
        origin, step = positions[label][0], positions[label][1] - positions[label][0]
        densities = []
        for (count, truth), profile in zip(truths.items(), profiles.values(), strict=True):
            peaks = origin + step * _peaks(profile, circular=period == 360)
            checks.append(
                Check(f"{label}: peaks for {count} layers", len(peaks), "==", count, control=count == 1)
            )
            checks.append(
                Check(
                    f"{label}: their distance from the truth for {count}",
                    _misplacement(peaks, truth, period),
                    "<=",
                    step / 2,
                )
            )
            own = profile[[round((value - origin) / step) for value in truth]]
            densities.append(float((own > profile.amax(0) / 2).float().mean()))
        checks.append(
            Check(
                f"{label}: share of places that code a layer, five layers over two",
                densities[4] / densities[1],
                "<=",
                0.8,
            )
        )
    return checks, lambda: _draw_profiles(rows, positions)
