"""Models of how visual cortex sees motion."""

from neuromotion.circuit import Activity, Model, Percept, State
from neuromotion.errors import InputError, InputWarning
from neuromotion.io import read_video
from neuromotion.zoo import list_models, load

__all__ = [
    "Activity",
    "InputError",
    "InputWarning",
    "Model",
    "Percept",
    "State",
    "list_models",
    "load",
    "read_video",
]
