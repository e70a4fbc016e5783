"""Scoring a model against ground truth."""

from neuromotion.evaluation.errors import disparity_errors, flow_errors
from neuromotion.evaluation.evaluator import evaluate

__all__ = ["disparity_errors", "evaluate", "flow_errors"]
