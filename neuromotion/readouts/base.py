"""What a model needs to know about a read-out."""

from torch import nn

from neuromotion.spaces import FeatureSpace


class Readout(nn.Module):
    """Decodes one area. `forward(population, size)` returns fields of a `Percept` for one frame.

    Args:
        area: the name of the area to read.
        space: that area's feature axis; a model config leaves it out.

    Attributes:
        fields: the names of the fields that it gives.
    """

    fields: tuple[str, ...] = ()

    def __init__(self, area: str, space: FeatureSpace) -> None:
        super().__init__()
        self.area = area
        self.space = space
