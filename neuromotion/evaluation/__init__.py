"""Scoring a model against ground truth."""

from neuromotion.evaluation.errors import flow_errors
from neuromotion.evaluation.evaluator import evaluate

__all__ = ["evaluate", "flow_errors"]
