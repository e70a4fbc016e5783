"""Models of how visual cortex sees motion."""

from neuromotion.circuit import Activity, Model, Percept, State
from neuromotion.errors import InputError
from neuromotion.zoo import list_models, load

__all__ = ["Activity", "InputError", "Model", "Percept", "State", "list_models", "load"]
