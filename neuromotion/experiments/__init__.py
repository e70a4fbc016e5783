"""Each paper's results as code that can fail."""

from neuromotion.experiments.claims import Bench, Claim, Verdict
from neuromotion.experiments.papers import PAPERS, claims_of

__all__ = ["PAPERS", "Bench", "Claim", "Verdict", "claims_of"]
