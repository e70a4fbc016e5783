"""raudies2013_stereo beside the paper's read-out and SGBM: bad-2 on non-occluded pixels, in percent.

python eval/stereo_table.py <folder that holds 2003/ and 2005/>
"""

import sys
from pathlib import Path

import peers
import torch
from benchmark import table

import neuromotion as nm
from neuromotion.data import Middlebury2003, Middlebury2005
from neuromotion.evaluation import disparity_errors


def main(root: Path) -> None:
    rows = []
    for scenes, most in ((Middlebury2003(root / "2003"), 60), (Middlebury2005(root / "2005"), 80)):
        models = [
            nm.load("raudies2013_stereo", f"max_disparity={most}", *more)
            for more in ([], ["readouts.disparity.radius_channels=null"])
        ]
        for case in (scenes[index] for index in range(len(scenes))):
            views = case["video"][None], case["right"][None]
            estimates = [model(*views).disparity[0, 0] for model in models]
            left, right = ((255 * view[0, 0, 0]).round().byte().numpy() for view in views)
            estimates.append(torch.from_numpy(peers.sgbm(left, right, most)))
            errors = (
                disparity_errors(estimate, case["disparity"], case["visible"]) for estimate in estimates
            )
            rows.append(
                [case["sequence"], str(most), *(f"{error['bad2_nonocc'].mean():.1f}" for error in errors)]
            )
    table(["scene", "max_disparity", "default read-out", "vector sum", "SGBM"], rows)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
