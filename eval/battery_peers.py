"""The battery for DIS, Farneback and TV-L1, and for torchvision's RAFT where you have its weights."""

import argparse
from pathlib import Path

import peers

from neuromotion.cli.battery import score_all
from neuromotion.lab import PHENOMENA, Raft
from neuromotion.methods import FlowMethod


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="a new folder")
    parser.add_argument("--raft", type=Path, help="a state dict of torchvision's raft_large")
    parser.add_argument("--raft-small", type=Path, help="one of its raft_small")
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--robust", action="store_true")
    arguments = parser.parse_args()
    if any(arguments.output.glob("*")):
        parser.error(f"{arguments.output} is not empty")
    methods: dict[str, FlowMethod] = {name: peers.over_pairs(x) for name, x in peers.CLASSICAL.items()}
    for name, weights in (("raft_large", arguments.raft), ("raft_small", arguments.raft_small)):
        if weights:
            methods[name] = Raft(name, weights)
    score_all(methods, list(PHENOMENA), arguments.quick, arguments.output, arguments.robust)


if __name__ == "__main__":
    main()
