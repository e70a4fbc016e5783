import random
from contextlib import nullcontext
from pathlib import Path

import pytest

import neuromotion as nm
from neuromotion.io.names import in_time_order, natural_key
from neuromotion.io.sources import Options


@pytest.mark.parametrize(
    ("names", "warning"),
    [
        ("s_0.0 s_0.05 s_0.1 s_0.15", None),
        ("0 0.25 0.5 0.75 1 1.25", None),
        ("s_-2 s_-1 s_0 s_1", None),
        ("t-0.1 t-0.05 t+0.0 t+0.05", None),
        ("frame-9 frame-10 frame-11", None),
        ("take1.8 take1.9 take1.10 take1.11", None),
        ("f0 f5 f10 f15", None),
        ("t1000 t1033 t1067 t1100", None),
        ("f1_0.95 f2_1.0 f3_1.05", None),
        ("2024-01-31_23-59-58 2024-01-31_23-59-59 2024-02-01_00-00-00", None),
        ("IMG_20240131_120058 IMG_20240131_120059 IMG_20240131_120100", None),
        ("a b c", None),
        ("f1 f2 f4 f5", "gap.*f2.png and f4.png"),
        ("f_-3 f_-2 f_-1", "minus"),
        ("f1 f2 f3 mean", "mean.png is not named like f1.png"),
        ("t1_c1 t1_c2 t2_c1 t2_c2", "more than one number"),
        ("01-02-2024 31-01-2024", "year"),
        ("f01 f1 f2", "same number"),
    ],
)
def test_order(names, warning):
    paths = [Path("/run-1/day_2.5") / f"{name}.png" for name in names.split()]
    found = sorted(random.Random(0).sample(paths, len(paths)), key=natural_key)
    with pytest.warns(nm.InputWarning, match=warning) if warning else nullcontext():
        assert in_time_order(found, "clip", Options()) == paths
