"""The battery for DIS, Farneback and TV-L1, and for torchvision's RAFT where you have its weights."""

import argparse
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np
import peers
from torch import Tensor

from neuromotion.cli.battery import score_all
from neuromotion.lab import PHENOMENA


def over_pairs(method: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> Callable[[Tensor], np.ndarray]:
    def flow(frames: Tensor) -> np.ndarray:
        pictures = (255 * frames[:, 0]).round().byte().numpy()
        return np.stack([method(*pair) for pair in pairwise(pictures)]).transpose(0, 3, 1, 2)

    return flow


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="a new folder")
    parser.add_argument("--raft", type=Path, help="a state dict of torchvision's raft_large")
    parser.add_argument("--quick", action="store_true")
    arguments = parser.parse_args()
    if any(arguments.output.glob("*")):
        parser.error(f"{arguments.output} is not empty")
    methods = {"DIS": peers.dis, "Farneback": peers.farneback, "TV-L1": peers.tv_l1}
    if arguments.raft:
        methods["RAFT"] = peers.raft(arguments.raft)
    score_all(
        {name: over_pairs(method) for name, method in methods.items()},
        list(PHENOMENA),
        arguments.quick,
        arguments.output,
    )


if __name__ == "__main__":
    main()
