"""Models by name: their configs, and building a `Model` from one."""

from neuromotion.zoo.building import load
from neuromotion.zoo.configs import list_models

__all__ = ["list_models", "load"]
