import json

import numpy as np
import pytest
from PIL import Image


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
