"""Areas wired into a recurrent circuit, and the model that runs it over a video."""

from neuromotion.circuit.circuit import Circuit
from neuromotion.circuit.model import Model
from neuromotion.circuit.percept import Activity, Percept, State
from neuromotion.circuit.wiring import Connection

__all__ = ["Activity", "Circuit", "Connection", "Model", "Percept", "State"]
