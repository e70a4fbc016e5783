"""What a model needs to know about a read-out."""

from torch import nn

from neuromotion.errors import InputError
from neuromotion.spaces import FeatureSpace


class Readout(nn.Module):
    """Decodes one area. `forward(population, size)` returns fields of a `Percept` for one frame.

    Args:
        area: the name of the area to read.
        space: that area's feature axis; a model config leaves it out.

    Attributes:
        fields: the names of the fields that it gives.
        quantity: what the area must code, if that matters.
        per_frame: whether its fields belong to a frame, and not to a pair of frames.
    """

    fields: tuple[str, ...] = ()
    quantity: str | None = None
    per_frame = False

    def __init__(self, area: str, space: FeatureSpace) -> None:
        super().__init__()
        if self.quantity not in (None, space.quantity):
            raise InputError(f"It reads {self.quantity}, but '{area}' has {space.extra_repr()}.")
        self.area = area
        self.space = space
