"""Telling a model's broken output from a measure that found nothing."""

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor

from neuromotion.circuit import Model, Percept
from neuromotion.cli.failures import JobFailure

# In the fields of layers and of objects, NaN means "no more of them".
_DENSE_FIELDS = ("flow", "confidence", "disparity", "occlusion")


class OutputCheck:
    """Notes broken output while a job runs, so that the job can write its results and then fail.

    A score need not show it: a share of right directions is a plain 0 on flow that is all NaN.
    """

    def __init__(self) -> None:
        self._broken: dict[str, str] = {}

    def watch_model(self, name: str, model: Model) -> Model:
        def look(_: object, __: object, percept: Percept) -> None:
            outputs = {field: getattr(percept, field) for field in _DENSE_FIELDS}
            outputs |= {f"activity in {area}": x.values for area, x in percept.activity.items()}
            for field, values in outputs.items():
                # The extremes carry any NaN, and need no copy of a long recording.
                if (
                    values is not None
                    and values.numel()
                    and not torch.stack(values.aminmax()).isfinite().all()
                ):
                    self._broken.setdefault(name, field)

        model.register_forward_hook(look)
        return model

    def watch_method(self, name: str, method: Callable[[Tensor], Any]) -> Callable[[Tensor], Any]:
        """A flow method may leave pixels unknown, but not all."""

        def watched(frames: Tensor) -> Any:
            result = method(frames)
            flow = result.flow if isinstance(result, Percept) else result
            if flow is not None and not torch.as_tensor(flow).isfinite().any():
                self._broken.setdefault(name, "flow")
            return result

        return watched

    def require_sound(self) -> None:
        if self._broken:
            raise broken_output(", ".join(f"the {field} of {name}" for name, field in self._broken.items()))


def broken_output(where: str) -> JobFailure:
    return JobFailure(
        f"There are NaN or infinite values in {where}, so the results do not count. "
        "Check the model's settings, lesions and weights."
    )
