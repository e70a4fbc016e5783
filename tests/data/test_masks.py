import fakes
import numpy as np
import pytest
import torch
from PIL import Image

from neuromotion import InputError
from neuromotion.data import CDnet, Davis
from neuromotion.evaluation.masks import mask_scores


def davis(root, name="bear", labels=(0, 255), mode="L"):
    fakes.save_frames(root / "JPEGImages/480p" / name, fakes.drifting(2), "{:05d}.jpg")
    mask = np.zeros((40, 48), np.uint8)
    mask[0, : len(labels)] = labels
    image = Image.fromarray(mask)
    if mode == "P":
        image.putpalette([0, 0, 0, 128, 0, 0] + [0, 0, 0] * 253 + [224, 224, 192])
    (root / "Annotations/480p" / name).mkdir(parents=True)
    image.convert(mode).save(root / "Annotations/480p" / name / "00000.png")


@pytest.mark.parametrize(
    ("mode", "labels", "expected"),
    [
        ("P", (0, 1, 2, 255), (0, 1, 1, np.nan)),
        ("P", (0, 255), (0, np.nan)),
        ("L", (0, 1, 255), (0, 1, np.nan)),
        ("L", (0, 255), (0, 1)),
        ("LA", (0, 255), (0, 1)),
        ("L", (0, 0), (0, 0)),
    ],
)
def test_255_is_void_among_numbered_objects(tmp_path, mode, labels, expected):
    davis(tmp_path, labels=labels, mode=mode)
    np.testing.assert_array_equal(Davis(tmp_path)[0]["segments"][0, 0, : len(labels)], expected)


def test_splits_of_both_years(tmp_path):
    for name in ("bear", "cow", "dog"):
        davis(tmp_path, name)
    lists = {
        "480p/val": "/JPEGImages/480p/cow/00000.jpg /Annotations/480p/cow/00000.png \n",
        "2016/val": "bear\n",
        "2017/val": "bear\r\ndog\r\n",
        "2017/train": "cow\n",
        "2017/test-dev": "elk\n",
    }
    for name, text in lists.items():
        (tmp_path / "ImageSets" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / f"ImageSets/{name}.txt").write_text(text)
    found = [Davis(tmp_path, split=split).sequences for split in ("480p/val", "2016/val", "val", "trainval")]
    assert found == [["cow"], ["bear"], ["bear", "dog"], ["bear", "cow", "dog"]]
    for split, message in (("vall", "Did you mean 'val'"), ("test-dev", "'elk', which is missing")):
        with pytest.raises(InputError, match=message):
            Davis(tmp_path, split=split)


def test_cdnet_scores_its_temporal_region_only(tmp_path):
    fakes.save_frames(tmp_path / "road/input", fakes.drifting(5), "in{:06d}.jpg")
    fakes.save_frames(tmp_path / "road/groundtruth", 0 * fakes.drifting(5), "gt{:06d}.png")
    (tmp_path / "road/temporalROI.txt").write_text("1 2")
    assert CDnet(tmp_path)[0]["segments"][:, 0, 0].isfinite().tolist() == [False, True, True, False]


def test_two_empty_masks_agree_unless_nothing_is_known():
    truth, found = torch.zeros(3, 9, 9), torch.zeros(3, 9, 9).long()
    truth[1], found[2, 4, 4] = torch.nan, 1
    scores = mask_scores(found, truth)
    assert scores["iou"].tolist() == scores["boundary_f"].tolist() == [1, 0]
    assert mask_scores(found, truth, score_empty=False)["iou"].tolist() == [0]
