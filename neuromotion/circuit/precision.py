"""Models compute in float32 or float64: their semisaturations and gains lie beyond what 16 bits hold."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import torch

from neuromotion.errors import InputError


def require_full_precision(dtype: torch.dtype) -> None:
    if dtype not in (torch.float32, torch.float64):
        raise InputError(
            f"The model is in {dtype}, a precision too low for its normalisations. "
            "Load it again, and keep it in float32 or float64; the video may have any precision."
        )


@contextmanager
def without_autocast(device: torch.device) -> Iterator[None]:
    """Also on the CPU, where a part of any model's work is done."""
    with ExitStack() as stack:
        for kind in {"cpu", device.type}:
            if torch.amp.is_autocast_available(kind) and torch.is_autocast_enabled(kind):
                stack.enter_context(torch.autocast(kind, enabled=False))
        yield
