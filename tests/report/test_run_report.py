"""What the report of a run shows, and what it leaves out."""

import pytest
import torch

import neuromotion as nm
from neuromotion.report.page import Page
from neuromotion.report.run import RunReport

WHITE = [255, 255, 255]


@pytest.fixture
def panels_of(monkeypatch, tmp_path):
    """The last pictures for a frame whose left half is textured, and whose lower half is unsure."""
    frame = torch.rand(1, 32, 32, generator=torch.Generator().manual_seed(0))
    frame[..., 16:] = 0.5
    confidence = torch.ones(1, 1, 32, 32)
    confidence[..., 16:, :] = 0.01
    shown = {}
    monkeypatch.setattr(
        Page, "player", lambda _, panels, *rest: shown.update({k: list(x)[-1] for k, x in panels.items()})
    )

    def panels(fade=True, **fields):
        report = RunReport(nm.load("weiss2002"), [frame, frame], fade=fade)
        report.add(0, [frame], nm.Percept(flow=torch.ones(1, 1, 2, 32, 32), confidence=confidence, **fields))
        report.write(tmp_path / "report.html", "", {}, None)
        return shown

    return panels


def flow_picture(panels):
    return next(picture for title, picture in panels.items() if title.startswith("Flow"))


def test_flow_is_pale_on_a_blank_ground_and_where_the_model_is_unsure(panels_of):
    picture = flow_picture(panels_of())
    assert picture[4, 4].tolist() != WHITE
    assert picture[4, 28].tolist() == picture[28, 4].tolist() == WHITE


def test_without_fading_all_flow_is_shown(panels_of):
    picture = flow_picture(panels_of(fade=False))
    assert picture[4, 4].tolist() == picture[4, 28].tolist() == picture[28, 4].tolist() != WHITE


@pytest.mark.parametrize(("layered_columns", "is_shown"), [(2, False), (12, True)])
def test_the_map_of_motions_needs_more_than_a_border(panels_of, layered_columns, is_shown):
    counts = torch.ones(1, 1, 32, 32, dtype=torch.long)
    counts[..., :layered_columns] = 2
    assert any(title.startswith("Motions") for title in panels_of(motion_count=counts)) == is_shown
