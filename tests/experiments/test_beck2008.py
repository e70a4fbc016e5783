import pytest
from claiming import DATA, assert_holds, claim_names, verdict_of

import neuromotion as nm
from neuromotion.data import Davis
from neuromotion.evaluation.masks import mask_scores
from neuromotion.experiments import claims_of

PAPER = "beck2008"
KNOWN_FAILURES = {
    "false_centre": "its objects do not come from outlines, so there is no false one to erase",
    "two_objects": "its objects do not come from outlines, so there is no false one to erase",
    "temporal_integration": "MT's loop has integrated over time already",
}


@pytest.mark.parametrize("name", claim_names(PAPER, KNOWN_FAILURES))
def test_claim(name):
    assert_holds(verdict_of(PAPER, name), drawn=True)


@pytest.mark.parametrize("name", [x.name for x in claims_of(PAPER) if x.name != "real_video"])
def test_claim_by_the_papers_mechanisms(name):
    assert_holds(verdict_of(PAPER, name, paper_model=True))


@pytest.mark.xfail(reason="filling leaks into the road, whose flow is unreliable")
def test_the_papers_mechanisms_find_the_car():
    """The opening of `real_video`, which is too slow whole."""
    if DATA is None or not (DATA / "davis").is_dir():
        pytest.skip("needs davis/")
    case = Davis(DATA / "davis", ["car-shadow"])[0]
    labels = nm.load("beck2008_paper")(case["video"][None, :3]).segments[0]
    assert mask_scores(labels, case["segments"][:2])["iou"].mean() >= 0.7


@pytest.mark.xfail(reason="the claim holds under less than 90% of the viewing conditions")
@pytest.mark.parametrize(
    ("name", "condition", "paper_model"),
    [
        ("flower_garden", "smaller", False),
        ("rotating_bar", "smaller", False),
        ("two_objects", "smaller", True),
    ],
)
def test_a_condition_that_is_still_missed(name, condition, paper_model):
    assert_holds(verdict_of(PAPER, name, condition=condition, paper_model=paper_model))
