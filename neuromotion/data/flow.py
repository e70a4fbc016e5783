"""Optical flow benchmarks. The truth is "flow" (2, H, W) for a clip's last pair, NaN where unknown."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from os import PathLike
from pathlib import Path

import torch
from torch import Tensor

from neuromotion.data.benchmark import Benchmark, Case
from neuromotion.errors import InputError, require_count, unknown_name
from neuromotion.io import read_flow
from neuromotion.io.maps import read_mask


class _FlowBenchmark(Benchmark):
    """`lead_in` is the number of earlier frames that the model watches first, where they exist."""

    scores = "flow"

    def __init__(
        self, root: str | PathLike[str], sequences: Sequence[str] | None = None, lead_in: int = 0
    ) -> None:
        require_count(0, lead_in=lead_in)
        self.lead_in = lead_in
        super().__init__(root, sequences)

    def _case(
        self,
        sequence: str,
        first_frame: Path,
        flow: Path,
        excluded: Path | None = None,
        occluded: Path | None = None,
    ) -> Case:
        frames = [first_frame, _later(first_frame, 1)]
        while len(frames) < 2 + self.lead_in and _later(frames[0], -1).is_file():
            frames.insert(0, _later(frames[0], -1))
        return Case(sequence, frames, partial(_read_truth, flow, excluded, occluded))


def _later(frame: Path, steps: int) -> Path:
    """The file whose name ends in a number that is `steps` higher, padded to the same width."""
    numbered = re.fullmatch(r"(.*?)(\d+)", frame.stem)
    assert numbered is not None
    prefix, digits = numbered.groups()
    width = 1 if prefix == "yos" else len(digits)
    return frame.with_stem(f"{prefix}{int(digits) + steps:0{width}d}")


def _read_truth(flow_path: Path, excluded: Path | None, occluded: Path | None) -> dict[str, Tensor]:
    flow = read_flow(flow_path)
    if excluded is not None:
        mask = read_mask(excluded) > 0.5
        if mask.shape != flow.shape[1:]:
            raise InputError(f"The mask {excluded} does not have the size of {flow_path}.")
        flow = flow.masked_fill(mask, torch.nan)
    if flow.isnan().all():
        raise InputError(f"{flow_path} has no known vector, so it cannot be scored.")
    if occluded is not None and occluded.is_file():
        return {"flow": flow, "occluded": read_mask(occluded) > 0.5}
    return {"flow": flow}


class Middlebury(_FlowBenchmark):
    """The training sequences of Baker et al. (2011); grey frames are preferred to colour ones.

    ::

        root/other-gt-flow/Dimetrodon/flow10.flo
        root/other-data-gray/Dimetrodon/frame10.png, frame11.png     (or other-data/)
    """

    landmark = "other-gt-flow/*/flow10.flo"

    def find_cases(self) -> Iterator[Case]:
        for flow in sorted(self.root.glob(self.landmark)):
            name = flow.parent.name
            grey = self.root / "other-data-gray" / name
            yield self._case(
                name, (grey if grey.is_dir() else self.root / "other-data" / name) / "frame10.png", flow
            )


class Yosemite(_FlowBenchmark):
    """Quam's fly-through with clouds, as used by Barron et al. (1994). `sky` says whether the sky is scored.

    ::

        root/yos9.tif, yos10.tif, yos9.flo, sky9.png
    """

    landmark = "yos9.flo"

    def __init__(
        self,
        root: str | PathLike[str],
        sequences: Sequence[str] | None = None,
        lead_in: int = 0,
        sky: bool = True,
    ) -> None:
        self.sky = sky
        super().__init__(root, sequences, lead_in)

    def find_cases(self) -> Iterator[Case]:
        excluded = None if self.sky else self.root / "sky9.png"
        yield self._case("yosemite", self.root / "yos9.tif", self.root / "yos9.flo", excluded)


class Sintel(_FlowBenchmark):
    """The training set of Butler et al. (2012), in the "clean" or "final" `rendering`.

    ::

        root/training/flow/alley_1/frame_0001.flo
        root/training/clean/alley_1/frame_0001.png, frame_0002.png
        root/training/invalid/alley_1/frame_0001.png                 (optional; white is not scored)
        root/training/occlusions/alley_1/frame_0001.png              (optional)
    """

    landmark = "training/flow/*/frame_*[0-9].flo"

    def __init__(
        self,
        root: str | PathLike[str],
        sequences: Sequence[str] | None = None,
        lead_in: int = 0,
        rendering: str = "clean",
    ) -> None:
        if rendering not in ("clean", "final"):
            raise unknown_name("rendering", rendering, ["clean", "final"])
        self.rendering = rendering
        super().__init__(root, sequences, lead_in)

    def find_cases(self) -> Iterator[Case]:
        for flow in sorted(self.root.glob(self.landmark)):
            name = flow.parent.name
            frame, invalid, occluded = (
                self.root / "training" / kind / name / f"{flow.stem}.png"
                for kind in (self.rendering, "invalid", "occlusions")
            )
            yield self._case(name, frame, flow, invalid if invalid.is_file() else None, occluded)


class Kitti(_FlowBenchmark):
    """The training sets of KITTI 2012 (Geiger et al.) and 2015 (Menze & Geiger). Each pair is a sequence.

    ::

        root/training/flow_occ/000000_10.png                         (else flow_noc/)
        root/training/image_0/000000_10.png, 000000_11.png           (else colored_0/, or image_2/ in 2015)
    """

    landmark = "training/flow_[on][co]c/[0-9]*_10.png"

    def find_cases(self) -> Iterator[Case]:
        flows = self._first_folder("flow_occ", "flow_noc")
        frames = self._first_folder("image_0", "colored_0", "image_2")
        for flow in sorted(flows.glob("[0-9]*_10.png")):
            yield self._case(flow.stem.removesuffix("_10"), frames / flow.name, flow)

    def _first_folder(self, *names: str) -> Path:
        for name in names:
            if (self.root / "training" / name).is_dir():
                return self.root / "training" / name
        raise InputError(f"{self.root / 'training'} has none of the folders {', '.join(names)}.")
