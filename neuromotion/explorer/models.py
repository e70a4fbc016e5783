"""The models that the page can choose from."""

import copy
from functools import cache, lru_cache
from typing import Any

from omegaconf import DictConfig, OmegaConf

from neuromotion.circuit import Model
from neuromotion.errors import is_number, unknown_name
from neuromotion.explorer.scenes import Side
from neuromotion.report import circuit_svg
from neuromotion.zoo.building import build_model
from neuromotion.zoo.configs import list_models, model_config


class Models:
    """The shipped ones, and the user's `own` name or file, which only the command line can give."""

    def __init__(self, own: str | None = None) -> None:
        self.names = list(dict.fromkeys([*filter(None, [own]), *list_models()]))
        self._config, self.describe, self._build = (
            cache(model_config),
            cache(self._describe),
            lru_cache(8)(self._built),
        )

    def build(self, side: Side) -> Model:
        known = self.describe(side.model)["constants"]
        for key in side.constants.keys() - known.keys():
            raise unknown_name("constant", key, known)
        return self._build(side.model, tuple(side.constants.items()), tuple(side.lesions.items()))

    def _built(
        self, name: str, constants: tuple[tuple[str, float], ...], lesions: tuple[tuple[str, float], ...]
    ) -> Model:
        config: DictConfig = copy.deepcopy(self._config(name))
        for key, value in constants:
            OmegaConf.update(config, key, value)
        return build_model(config, dict(lesions))

    def _describe(self, name: str) -> dict[str, Any]:
        """Its diagram, the area to show first, and each number of its config with its meaning."""
        if name not in self.names:
            raise unknown_name("model", name, self.names)
        config, model = self._config(name), self._build(name, (), ())
        constants = {
            "first_iterations": {
                "default": model.first_iterations,
                "meaning": "steps on the first pair of frames",
            },
            "iterations": {"default": model.iterations, "meaning": "steps on each later pair"},
        }
        for title, area in model.circuit.areas.items():
            fields = getattr(area, "declared_fields", {})
            for key in config.areas[title]:
                if is_number(value := getattr(area, key, None)):
                    meaning = fields[key].meaning if key in fields else ""
                    constants[f"areas.{title}.{key}"] = {"default": value, "meaning": meaning}
        return {
            "description": config.get("description", ""),
            "diagram": circuit_svg(model),
            "area": model.mt_area or list(model.circuit.areas)[-1],
            "constants": constants,
        }
