"""Tools for any model: the battery of illusions, real observers, virtual electrodes, and the table of a sweep."""

from neuromotion.lab.battery import Score, battery
from neuromotion.lab.phenomena import PHENOMENA
from neuromotion.lab.probes import PROBES, Electrode, probe
from neuromotion.lab.sweeps import gather
from neuromotion.methods import Raft
from neuromotion.observers.catalogue import STUDIES, observers
from neuromotion.observers.own import own_study
from neuromotion.observers.scoring import Agreement
from neuromotion.observers.study import Study

__all__ = [
    "PHENOMENA",
    "PROBES",
    "STUDIES",
    "Agreement",
    "Electrode",
    "Raft",
    "Score",
    "Study",
    "battery",
    "gather",
    "observers",
    "own_study",
    "probe",
]
