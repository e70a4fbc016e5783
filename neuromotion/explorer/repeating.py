"""The command line and the Python that repeat a scene."""

import json
import shlex
from collections.abc import Sequence

from neuromotion.explorer.clips import CLIP_FRAMES
from neuromotion.explorer.runs import Run
from neuromotion.explorer.scenes import configured


def command_lines(run: Run, areas: Sequence[str]) -> str:
    """One for each side, which records its area."""
    scene, lines = run.scene, []
    if run.clip is not None:
        shown = [f"input={run.clip.name}", f"stop={CLIP_FRAMES}", f"scale={run.clip.scale:g}"]
    else:
        assert scene.display is not None
        shown = [f"stimulus={scene.display}"]
        for key, value in scene.parameters.items():
            shown.append(f"{'+' * (key not in configured(scene.display))}stimulus.{key}={_for_hydra(value)}")
    if scene.conditions:
        shown.append(f"conditions={_for_hydra(scene.conditions)}")
    for side, area in zip(scene.sides, areas, strict=True):
        words = [f"model={side.model}", *(f"model.{key}={x}" for key, x in side.constants.items())]
        if side.lesions:
            words.append(f"lesions={_for_hydra(side.lesions)}")
        lines.append(shlex.join(["neuromotion", "run", *words, *shown, f"record=[{area}]"]))
    return "\n".join(lines)


def python(run: Run, areas: Sequence[str]) -> str:
    scene, lines = run.scene, ["import neuromotion as nm"]
    if run.clip is not None:
        lines += [""]
        lines.append(
            f"frames = nm.read_video({run.clip.name!r}, stop={CLIP_FRAMES}, scale={run.clip.scale:g})"
        )
    else:
        assert scene.display is not None
        settings = ", ".join(
            f"{key}={x!r}" for key, x in (configured(scene.display) | scene.parameters).items()
        )
        lines += ["from neuromotion import stimuli", "", f"display = stimuli.{scene.display}({settings})"]
        if scene.conditions:
            lines.append(f"display = stimuli.view(display, {', '.join(map(repr, scene.conditions))})")
        lines.append("frames = display.frames")
    for side, track, area, prefix in zip(scene.sides, run.tracks, areas, ("", "other_"), strict=False):
        arguments = [repr(side.model), *(repr(f"{key}={x}") for key, x in side.constants.items())]
        arguments += [f"lesions={side.lesions!r}"] * bool(side.lesions)
        right = ", display.right[None]" * track.model.circuit.is_binocular
        lines.append(f"{prefix}model = nm.load({', '.join(arguments)})")
        lines.append(f"{prefix}percept = {prefix}model(frames[None]{right}, record=[{area!r}])")
    return "\n".join(lines)


def _for_hydra(value: object) -> str:
    """All words in a scene are plain ones, and need no quotes."""
    return json.dumps(value, separators=(",", ":")).replace('"', "")
