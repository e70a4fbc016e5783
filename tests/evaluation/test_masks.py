import json

import fakes
import pytest
import torch

from neuromotion import stimuli
from neuromotion.evaluation.masks import mask_scores


def test_mask_scores_leave_out_unknown_pixels_and_empty_frames():
    truth, segments = torch.zeros(2, 10, 10), torch.zeros(2, 10, 10).long()
    truth[0, :4], truth[0, 4:6], segments[0, 2:6] = 1, torch.nan, 7
    assert mask_scores(segments, truth, score_empty=False)["iou"].tolist() == [0.5]


@pytest.mark.parametrize(
    ("layout", "frame", "mask"),
    [
        ("davis", "JPEGImages/480p/a/{:05d}.png", "Annotations/480p/a/{:05d}.png"),
        ("cdnet", "c/a/input/in{:06d}.png", "c/a/groundtruth/gt{:06d}.png"),
    ],
)
def test_eval_scores_masks(cli, tmp_path, layout, frame, mask):
    scene = stimuli.forward_flight(expansion=0, size_px=160)
    fakes.save_frames(tmp_path / "set", (255 * scene.frames[:, 0]).byte().numpy(), frame)
    fakes.save_frames(tmp_path / "set", 255 * scene.masks["box"].byte().numpy(), mask)
    arguments = "eval", "model=beck2008", f"data={layout}", "data.root=set"
    assert cli(*arguments, "output=out") is None
    assert min(json.loads((tmp_path / "out/metrics.json").read_text())["mean"].values()) > 0.8
    (tmp_path / "set" / frame.format(2)).unlink()
    assert "frame number 2 is missing" in cli(*arguments)
