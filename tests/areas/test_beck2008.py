import json

import fakes
import numpy as np
import pytest
import torch
from PIL import Image

import neuromotion as nm
from neuromotion import stimuli
from neuromotion.evaluation.masks import mask_scores
from neuromotion.ops.sparse.census import census_table, match_tables


def test_census_matches_equal_a_search_of_all_pairs():
    frames = np.random.default_rng(0).integers(0, 3, (3, 9, 11)).astype(np.float32) // 2
    tables = np.stack([census_table(frame, 1) for frame in frames])
    padded = np.pad(frames[1], 2, "edge")
    bits = [padded[y : y + 9, x : x + 11] > frames[1] for y in range(5) for x in range(5) if (y, x) != (2, 2)]
    np.testing.assert_array_equal(tables[1, 0], sum(bit * 2 ** (23 - n) for n, bit in enumerate(bits)))

    tables[2] = census_table(np.roll(frames[1], 1, 1), 1)
    codes, partners = tables[:, 0].reshape(3, -1), match_tables(tables, 5).reshape(2, 5, -1)
    assert (partners[1] >= 0).any()
    for side, frame in enumerate((0, 2)):
        for pixel, code in enumerate(codes[1]):
            same = np.flatnonzero(codes[frame] == code)
            expected = same if max(len(same), (codes[1] == code).sum()) <= 5 else []
            assert [index for index in partners[side, :, pixel] if index >= 0] == list(expected)


def test_a_jump_of_sixty_pixels_is_found():
    flow = nm.load("beck2008")(fakes.video(3, 120, 240, u=60, v=-7)).flow[0, -1, :, 20:-20, 70:-70]
    assert (flow - torch.tensor([60, -7]).view(2, 1, 1)).abs().mean() < 0.2


def test_occlusion_is_positive_ahead_of_an_object():
    scene = stimuli.forward_flight(expansion=0)
    occlusion, (before, now, after) = (
        nm.load("beck2008")(scene.frames[None]).occlusion[0, -1],
        scene.masks["box"][-3:],
    )
    assert occlusion[after & ~now].mean() > 0.05
    assert occlusion[before & ~now].mean() < -0.05


def test_run_writes_labels_and_objects(cli, tmp_path):
    assert cli("run", "model=beck2008", "stimulus=forward_flight", "output=out") is None
    content = json.loads((tmp_path / "out/objects.json").read_text())
    assert (content["format_version"], len(content["frames"])) == (1, 4)
    assert [x["in_front_of"] for x in content["frames"][0]["objects"]] == [{}, {}]
    _, box = content["frames"][-1]["objects"]
    assert box["velocity"] == pytest.approx([4, 0], abs=0.3)
    assert (box["depth_rank"], list(box["in_front_of"])) == (1, ["0"])
    with Image.open(tmp_path / "out/segments/000003.png") as labels:
        assert (np.asarray(labels) == box["label"]).sum() == box["area_px"]
    assert "Depth order" in (tmp_path / "out/report.html").read_text()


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
