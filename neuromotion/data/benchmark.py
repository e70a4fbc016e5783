"""What all benchmarks have in common."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from torch import Tensor
from torch.utils.data import Dataset

from neuromotion.errors import InputError, unknown_name
from neuromotion.io import read_video
from neuromotion.paths import user_path


@dataclass(frozen=True)
class Case:
    """The files of one scored frame. `read_truth` gives tensors (..., H, W) by name."""

    sequence: str
    frames: Sequence[Path]
    read_truth: Callable[[], dict[str, Tensor]]


class Benchmark(Dataset[dict[str, Any]]):
    """Clips with ground truth for their end. An item holds "sequence", "video" (T, 1, H, W) and the truth.

    Args:
        root: the data set's folder; one level too high or too low is found too.
        sequences: the names to keep; None keeps all.
    """

    scores: str
    """The field of the percept that the truth is for."""

    scores_empty_frames = True
    """For segments: whether a frame without an object, true or found, scores 1 or is left out."""

    landmark: str
    """A glob that matches below the true root only."""

    def __init__(self, root: str | PathLike[str], sequences: Sequence[str] | None = None) -> None:
        self.root = self._find_root(user_path(root))
        cases = list(self.find_cases())
        known = list(dict.fromkeys(case.sequence for case in cases))
        if isinstance(sequences, str):
            sequences = [sequences]
        self.sequences = known if sequences is None else [str(name) for name in dict.fromkeys(sequences)]
        for name in self.sequences:
            if name not in known:
                raise unknown_name("sequence", name, known)
        self.cases = [case for case in cases if case.sequence in self.sequences]
        if not self.cases:
            raise InputError(f"There is nothing to score in {self.root}. Name at least one sequence.")
        for case in self.cases:
            for path in case.frames:
                if not path.is_file():
                    raise InputError(f"'{case.sequence}' has ground truth, but its frame {path} is missing.")

    def find_cases(self) -> Iterable[Case]:
        """One case for each ground-truth file, with frames paired to it by name."""
        raise NotImplementedError

    def __len__(self) -> int:
        return len(self.cases)

    def __getitem__(self, index: int) -> dict[str, Any]:
        case = self.cases[index]
        video, truth = read_video(case.frames), case.read_truth()
        for name, values in truth.items():
            if values.shape[-2:] != video.shape[-2:]:
                raise InputError(
                    f"The {name} of '{case.sequence}' is {values.shape[-1]}x{values.shape[-2]}, "
                    f"but {case.frames[-1]} is {video.shape[-1]}x{video.shape[-2]}."
                )
        return {"sequence": case.sequence, "video": video, **truth}

    def _find_root(self, given: Path) -> Path:
        if not given.is_dir():
            raise InputError(
                f"The data folder {given} does not exist. Set data.root to the data set's folder."
            )
        for folders in ([given], sorted(given.glob("*/")), [given.absolute().parent]):
            found = [folder for folder in folders if any(folder.glob(self.landmark))]
            if len(found) > 1:
                raise InputError(f"Both {found[0]} and {found[1]} fit. Set data.root to one of them.")
            if found:
                return found[0]
        raise InputError(f"{given} is not a {type(self).__name__} folder: it has no {self.landmark}.")
