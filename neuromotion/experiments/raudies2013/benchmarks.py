"""Fig. 6 and Table 2: opaque scenes with ground truth."""

from matplotlib.figure import Figure

from neuromotion.data import Middlebury2003, Yosemite
from neuromotion.evaluation.errors import disparity_errors, flow_errors
from neuromotion.experiments.claims import Bench, Check, Outcome, control
from neuromotion.measures.watching import watch
from neuromotion.report.colours import flow_to_rgb, map_to_rgb
from neuromotion.report.plots import new_figure, show


def middlebury_stereo(bench: Bench) -> Outcome:
    limits = {"teddy": 8, "cones": 5.5}
    scenes = Middlebury2003(bench.data("middlebury-stereo/2003"), list(limits))
    checks, pictures = [], {}
    for case in (scenes[index] for index in range(len(scenes))):
        name = case["sequence"]
        pictures[f"{name}: truth"] = case["disparity"]
        bad = {}
        for label, lesions in (("model", []), ("no feedback", ["v2_to_v1"])):
            model = bench.load("raudies2013_stereo", lesions=lesions)
            pictures[f"{name}: {label}"] = disparity = model(
                case["video"][None], case["right"][None]
            ).disparity[0, 0]
            bad[label] = float(
                disparity_errors(disparity, case["disparity"], case["visible"])["bad2_nonocc"].mean()
            )
        checks.append(Check(f"{name}: visible pixels over 2 px off (%)", bad["model"], "<=", limits[name]))
        checks.append(control(f"{name}, no feedback: the same", bad["no feedback"], ">", limits[name]))

    def draw() -> Figure:
        figure, axes = new_figure(2, 3, 3.0, 2.7)
        for panel, (title, disparity) in zip(axes.flat, pictures.items(), strict=True):
            show(panel, map_to_rgb(disparity, 0, 60, "turbo"), title)
        return figure

    return checks, draw


def yosemite(bench: Bench) -> Outcome:
    """As in the paper, the model watches from three frames before the scored pair."""
    cases = {sky: Yosemite(bench.data("yosemite"), lead_in=3, sky=sky)[0] for sky in (True, False)}
    frames, truth = cases[True]["video"], cases[True]["flow"]
    flow = watch(bench.load("raudies2013_motion"), frames)[0]
    checks = []
    for sky, case in cases.items():
        errors, label = flow_errors(flow, case["flow"]), "with the sky" if sky else "without the sky"
        checks.append(Check(f"AE {label} (deg)", float(errors["ae"].mean()), "<=", 9.77))
        checks.append(Check(f"EPE {label} (px)", float(errors["epe"].mean()), "<=", 0.43))
    cut = watch(bench.load("raudies2013_motion", lesions=["mt_to_v1"]), frames)[0]
    checks.append(
        control("no feedback: EPE with the sky (px)", float(flow_errors(cut, truth)["epe"].mean()), ">", 0.43)
    )

    def draw() -> Figure:
        figure, (axes,) = new_figure(1, 3, 3.0, 2.7)
        for panel, (title, field) in zip(
            axes, (("truth", truth), ("model", flow), ("no feedback", cut)), strict=True
        ):
            show(panel, flow_to_rgb(field, 4), title)
        return figure

    return checks, draw
