"""Tools for any model: the battery of illusions, virtual electrodes, and the table of a sweep."""

from neuromotion.lab.battery import Score, battery
from neuromotion.lab.phenomena import PHENOMENA
from neuromotion.lab.probes import PROBES, Electrode, probe
from neuromotion.lab.sweeps import gather

__all__ = ["PHENOMENA", "PROBES", "Electrode", "Score", "battery", "gather", "probe"]
