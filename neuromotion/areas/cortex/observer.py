"""What holds a living observer's MT back: its surround, and its own past."""

from torch import Tensor

from neuromotion.areas.base import Area, require_kind_of_space
from neuromotion.declaring import declared, given, positive
from neuromotion.ops import pool
from neuromotion.ops.products import TINY
from neuromotion.spaces import Channels, LogPolarVelocities


def headings(velocities: Tensor) -> Tensor:
    """(N, 2): each channel's direction, at a length that rises with its speed to 1."""
    return velocities / (velocities.norm(dim=1, keepdim=True) + 1)


@declared
class PrevailingMotion(Area):
    """The mean direction of a population, over space and over time. As inhibition, it is a surround or adaptation.

    Its own activity on the last frame comes `into: memory`.
    """

    drive_space: LogPolarVelocities = given("log-polar velocities")
    sigma_cells: float = positive(1.0, "the pool")
    time_constant_frames: float = positive(1.0, "how slowly it follows; 1 has no memory")

    def __post_init__(self) -> None:
        require_kind_of_space(self.drive_space, LogPolarVelocities)
        self.space, self.stride = Channels(2), 2
        self.input_spaces = {"memory": self.space}

    def forward(self, drive: Tensor, memory: Tensor | None = None) -> Tensor:
        rates, shares = drive.movedim(1, 3), self.drive_space.shares
        motion = (rates @ (shares[:, None] * headings(self.drive_space.preferred))).movedim(3, 1)
        motion, salience = (
            pool(x, self.sigma_cells, self.stride) for x in (motion, (rates @ shares)[:, None])
        )
        now, pace = motion / (salience + TINY), 1 / max(self.time_constant_frames, 1)
        return pace * now if memory is None else memory + pace * (now - memory)
