"""Reading one YAML file, with what only its text can tell."""

import io
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import yaml
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from neuromotion.errors import InputError, InputWarning
from neuromotion.zoo.limits import MOST_BYTES, MOST_DEPTH, MOST_VALUES, require_shallow, too_large


def read_yaml(path: Path) -> tuple[DictConfig, set[str]]:
    """The mapping in the file, and its top-level keys that hold an anchor which is used."""
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"{path} is too large: a config may have {MOST_BYTES:,} bytes.")
    try:
        # From bytes, so that YAML honours a byte-order mark.
        content = path.read_bytes()
        anchored = _survey(yaml.parse(content, getattr(yaml, "CSafeLoader", yaml.SafeLoader)), path)
        config = OmegaConf.load(io.BytesIO(content))
    except InputError:
        raise
    except (yaml.YAMLError, OSError, ValueError, OmegaConfBaseException) as error:
        if "nesting depth" in str(error):  # libyaml looks ahead, and may meet its own limit first
            raise too_large(path) from None
        raise InputError(f"{path} is not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(config, DictConfig):
        raise InputError(f"{path} must hold a mapping of keys to their settings.")
    return config, anchored


@dataclass
class _Collection:
    """A mapping or a list, as far as it has been read."""

    anchor: str | None
    is_mapping: bool
    values_before: int
    depth: int = 1
    items: int = 0
    key: str = ""


def _survey(events: Iterable[yaml.Event], path: Path) -> set[str]:
    """Refuse what is too large before it is built, and warn of empty values."""
    open_ones: list[_Collection] = []
    anchors: dict[str | None, tuple[int, int, str]] = {}  # values, depth and top-level key
    values, used = 0, set()
    for event in events:
        depth, top_key = 0, open_ones[0].key if open_ones else ""
        if isinstance(event, yaml.CollectionStartEvent):
            anchors[event.anchor] = MOST_VALUES, 0, top_key  # an alias within it would never end
            open_ones.append(_Collection(event.anchor, isinstance(event, yaml.MappingStartEvent), values))
            values += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            closed = open_ones.pop()
            depth = closed.depth
            anchors[closed.anchor] = values - closed.values_before, depth, top_key
        elif isinstance(event, yaml.AliasEvent):
            size, depth, holder = anchors.get(event.anchor, (1, 0, ""))
            values += size
            used.add(holder)
        elif isinstance(event, yaml.ScalarEvent):
            values += 1
            anchors[event.anchor] = 1, 0, top_key
            _note_scalar(event, open_ones, path)
        if values > MOST_VALUES or len(open_ones) + depth > MOST_DEPTH:
            raise too_large(path)
        if open_ones and not isinstance(event, yaml.CollectionStartEvent):
            open_ones[-1].items += 1
            open_ones[-1].depth = max(open_ones[-1].depth, depth + 1)
    return used


def _note_scalar(event: yaml.ScalarEvent, open_ones: list[_Collection], path: Path) -> None:
    if "${" in event.value:
        require_shallow(f"={event.value}")
    if not open_ones or not open_ones[-1].is_mapping:
        return
    if open_ones[-1].items % 2 == 0:
        open_ones[-1].key = event.value
    elif not event.value and not event.style:
        key = ".".join(collection.key for collection in open_ones if collection.is_mapping)
        warnings.warn(
            f"In {path}, {key} has no value, which removes it and any setting that it came with. "
            "Give it a value, or write null if you mean that.",
            InputWarning,
            stacklevel=2,
        )
