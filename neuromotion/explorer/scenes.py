"""What the page may ask for. It names shipped things and sets numbers, and never gives a path or a class."""

import inspect
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from omegaconf import OmegaConf

from neuromotion import stimuli
from neuromotion.errors import InputError, is_number, unknown_name
from neuromotion.paths import CONFIG_DIR, config_names
from neuromotion.stimuli import VIEWING_CONDITIONS, Stimulus

MOST_SIDE_PX, MOST_FRAMES, MOST_ITERATIONS = 384, 90, 60
_MOST_BY_NAME = {
    "size_px": MOST_SIDE_PX,
    "frames$": MOST_FRAMES,
    "iterations$": MOST_ITERATIONS,
    "seed": 2**32,
    "": 1000,
}
_MOST_LISTED = 8


@dataclass(frozen=True)
class Side:
    """A model, the factor of each lesioned area or connection, and constants by their dotted keys."""

    model: str
    lesions: dict[str, float]
    constants: dict[str, float]


@dataclass(frozen=True)
class Scene:
    """A shipped `display` with changed `parameters`, or else the number of a `clip`; and one or two `sides`."""

    display: str | None
    parameters: dict[str, Any]
    clip: int | None
    conditions: list[str]
    sides: list[Side]


def display_function(name: str) -> Callable[..., Stimulus]:
    return getattr(stimuli, name)


@cache
def configured(name: str) -> dict[str, Any]:
    """The parameters that the display's config sets."""
    settings: Any = OmegaConf.to_container(OmegaConf.load(CONFIG_DIR / "stimulus" / f"{name}.yaml"))
    return {key: value for key, value in settings.items() if key != "_target_"}


@cache
def display_defaults(name: str) -> dict[str, Any]:
    parameters = inspect.signature(display_function(name)).parameters
    return {key: x.default for key, x in parameters.items()} | configured(name)


def describe_displays() -> dict[str, Any]:
    """For each display, a sentence, and its parameters with their defaults."""

    def describe(name: str) -> dict[str, Any]:
        kinds = inspect.signature(display_function(name)).parameters
        parameters = {
            key: {"default": default, "whole": kinds[key].annotation is int}
            for key, default in display_defaults(name).items()
            if default != math.inf
        }
        return {
            "summary": (inspect.getdoc(display_function(name)) or "").partition("\n\n")[0],
            "parameters": parameters,
        }

    return {name: describe(name) for name in config_names("stimulus")}


def read_scene(request: Any) -> Scene:
    """Refuse all that is not a scene."""
    request = _mapping("The request", request)
    display, clip = request.get("display"), request.get("clip")
    parameters, conditions = (
        _mapping("parameters", request.get("parameters", {})),
        request.get("conditions", []),
    )
    if clip is not None:
        if not isinstance(clip, int):
            raise InputError("A clip is named by its number.")
        display, parameters, conditions = None, {}, []
    elif display not in config_names("stimulus"):
        raise unknown_name("display", display, config_names("stimulus"))
    else:
        for key, value in parameters.items():
            if key not in display_defaults(display):
                raise unknown_name("parameter", key, display_defaults(display))
            _require_parameter(key, value)
    if not isinstance(conditions, list) or len(set(map(str, conditions))) < len(conditions):
        raise InputError("conditions must list viewing conditions, each once.")
    for name in conditions:
        if str(name) not in VIEWING_CONDITIONS:
            raise unknown_name("viewing condition", name, VIEWING_CONDITIONS)
    sides = request.get("sides")
    if not isinstance(sides, list) or not 1 <= len(sides) <= 2:
        raise InputError("Choose one model, or two.")
    return Scene(
        display, dict(parameters), clip, conditions, [_read_side(_mapping("A model", x)) for x in sides]
    )


def _read_side(side: Mapping[str, Any]) -> Side:
    lesions, constants = (dict(_mapping(key, side.get(key, {}))) for key in ("lesions", "constants"))
    for key, value in [*lesions.items(), *constants.items()]:
        if not is_number(value) or not math.isfinite(value):
            raise InputError(f"{key} must be a number, got {value!r}.")
        if key.endswith("iterations"):
            _require_parameter(key, value)
    return Side(str(side.get("model")), lesions, constants)


def _mapping(what: str, value: Any) -> Mapping[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{what} must map names to values.")
    return value


def _require_parameter(key: str, value: Any, depth: int = 0) -> None:
    most = next(most for pattern, most in _MOST_BY_NAME.items() if re.search(pattern, key))
    if isinstance(value, list) and depth < 2 and len(value) <= _MOST_LISTED:
        for item in value:
            _require_parameter(key, item, depth + 1)
    elif is_number(value):
        if not abs(value) <= most:
            raise InputError(
                f"Here {key} may be at most {most}, got {value}. The command line has no such limit."
            )
    elif not (
        value is None
        or isinstance(value, bool)
        or (isinstance(value, str) and re.fullmatch(r"\w{1,32}", value))
    ):
        raise InputError(f"{key} must be a number, a word, or a list of up to {_MOST_LISTED} numbers.")
