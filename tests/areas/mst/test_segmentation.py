import json

import numpy as np
import pytest
from PIL import Image

import neuromotion as nm
from neuromotion import stimuli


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


@pytest.mark.parametrize(("smooth_below", "objects"), [(0.25, 1), (0, 2)])
def test_the_ground_is_an_object_only_while_the_background_cannot_bend(smooth_below, objects):
    model = nm.load("beck2008", f"areas.segments.smooth_below={smooth_below}")
    assert len(model(stimuli.ground_plane(speed_px=8).frames[None]).objects[0][-1]) - 1 == objects
