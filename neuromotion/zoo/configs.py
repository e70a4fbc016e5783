"""Reading model configs as Hydra would, without touching Hydra's global state."""

import re
import sys
from collections.abc import Iterable
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any

import yaml
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from neuromotion.errors import InputError, unknown_name
from neuromotion.paths import user_path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds the configs inside the package, a checkout beside it.
CONFIG_DIR = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"


def config_names(group: str) -> list[str]:
    """The shipped options of a Hydra group, such as "model" or "stimulus"."""
    return sorted(path.stem for path in (CONFIG_DIR / group).glob("*.yaml"))


def list_models() -> list[str]:
    """The names that `load` takes."""
    return config_names("model")


def is_config_path(name: str | PathLike[str]) -> bool:
    """Whether `name` points at a file of the user's rather than a shipped config."""
    return Path(name).suffix.lower() in (".yaml", ".yml")


def model_config(name: str | PathLike[str], overrides: Iterable[str] = ()) -> DictConfig:
    """The config of a shipped model, or of a YAML file, with its `defaults` and `overrides` applied."""
    path = _locate(name)
    config = _read(path)
    if is_config_path(name):
        _find_modules_beside(path, config)
    for override in overrides:
        apply_override(config, override)
    return config


def _find_modules_beside(path: Path, config: DictConfig) -> None:
    """Let `_target_: mine.Area` mean mine.py beside the config, unless Python knows that name already."""
    for module in set(re.findall(r"_target_: (\w+)\.", OmegaConf.to_yaml(config))):
        if path.with_name(f"{module}.py").is_file() and module not in sys.modules and not find_spec(module):
            sys.path.append(str(path.parent.resolve()))


def _locate(name: str | PathLike[str], beside: Path | None = None) -> Path:
    if is_config_path(name):
        path = (beside or Path()) / user_path(name)
        if not path.is_file():
            raise InputError(f"The model config {path} does not exist.")
        return path
    if name not in list_models():
        raise unknown_name("model", name, list_models())
    return CONFIG_DIR / "model" / f"{name}.yaml"


def _read(path: Path, children: tuple[Path, ...] = ()) -> DictConfig:
    if path.resolve() in children:
        raise InputError(f"The model config {path} lists itself among its defaults.")
    try:
        # From bytes, so that YAML honours a byte-order mark.
        with path.open("rb") as stream:
            config = OmegaConf.load(stream)
    except (yaml.YAMLError, OSError, OmegaConfBaseException) as error:
        raise InputError(f"{path} is not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(config, DictConfig):
        raise InputError(f"{path} must hold a mapping with areas, connections and readouts.")
    if "output" in config and "model" in config:  # the config.yaml of an earlier job
        config = OmegaConf.create(OmegaConf.to_container(config.model))
        assert isinstance(config, DictConfig)
    defaults = config.pop("defaults", [])
    if isinstance(defaults, str):
        defaults = [defaults]
    parents = [_locate(str(name), path.parent) for name in defaults if name != "_self_"]
    merged = OmegaConf.merge(*(_read(parent, (*children, path.resolve())) for parent in parents), config)
    assert isinstance(merged, DictConfig)
    return merged


def apply_override(config: DictConfig, text: str) -> None:
    """Apply `key=value`, `+key=value` (add), `++key=value` (add or set) or `~key` (delete)."""
    try:
        override = OverridesParser.create().parse_override(text)
    except HydraException:
        raise InputError(f"Cannot read the override '{text}'. Write it as key=value.") from None
    if override.is_sweep_override():
        raise InputError(f"The override '{text}' lists several values. Give one.")
    key = override.key_or_group
    if not (override.is_add() or override.is_force_add()):
        require_key(config, key)
    if override.is_delete():
        parent, _, last = key.rpartition(".")
        del OmegaConf.select(config, parent)[last]
    else:
        OmegaConf.update(config, key, override.value(), force_add=True)


def require_key(config: DictConfig, key: str) -> None:
    """Refuse a dotted key that the config lacks, naming the nearest one."""
    node: Any = OmegaConf.to_container(config)
    parts = key.split(".")
    for depth, part in enumerate(parts):
        known = list(node) if isinstance(node, dict) else []
        if part not in known:
            prefix = "".join(f"{parent}." for parent in parts[:depth])
            raise unknown_name("key", prefix + part, [f"{prefix}{name}" for name in known])
        node = node[part]
