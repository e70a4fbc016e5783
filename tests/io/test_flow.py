import cv2
import fakes
import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from neuromotion import InputError
from neuromotion.io import read_flow, write_flow
from neuromotion.io.atomic import write_atomically


@given(st.integers(1, 9), st.integers(1, 9))
def test_flo_round_trip_and_opencv_agree(tmp_path, height, width):
    flow = 100 * torch.randn(2, height, width)
    write_flow(tmp_path / "a.flo", flow)
    np.testing.assert_array_equal(cv2.readOpticalFlow(str(tmp_path / "a.flo")), flow.permute(1, 2, 0))
    flow[:, 0, 0] = torch.nan
    write_flow(tmp_path / "a.flo", flow)
    torch.testing.assert_close(read_flow(tmp_path / "a.flo"), flow, equal_nan=True)


@given(st.integers(0, 11), st.integers(1, 255), st.booleans())
def test_a_damaged_flo_is_named(tmp_path, position, change, cut):
    write_flow(tmp_path / "a.flo", torch.ones(2, 3, 4))
    content = bytearray((tmp_path / "a.flo").read_bytes())
    content[position] ^= 0 if cut else change
    (tmp_path / "a.flo").write_bytes(content[: change % len(content)] if cut else content)
    with pytest.raises(InputError, match=r"a\.flo"):
        read_flow(tmp_path / "a.flo")


def test_kitti_keeps_sixty_fourths_and_marks_gaps(tmp_path):
    fakes.save_kitti_flow(tmp_path / "a.png", fakes.constant_flow(-3.015625, 70.5, 2, 3), np.eye(2, 3))
    flow = read_flow(tmp_path / "a.png")
    assert flow[:, 1, 1].tolist() == [-3.015625, 70.5]
    assert flow.isnan().sum() == 8


def test_a_failed_write_leaves_the_old_file_alone(tmp_path):
    write_atomically(tmp_path / "a", b"old")
    with pytest.raises(TypeError):
        write_atomically(tmp_path / "a", b"new", None)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
