from pathlib import Path

import pytest
from claiming import assert_holds, claim_names, verdict_of

from neuromotion.experiments import Bench, claims_of

PAPER = "beck2010"
SHIPPED_MISSES = {"x_junction_lesion": "its X-junction cells are all but silent"}
PAPER_MISSES = {
    "time_course": "A3 prefers the normal, so no front travels along a long bar",
    "two_depths": "nothing binds a direction to the near layer at the crossing",
}


@pytest.mark.parametrize("name", claim_names(PAPER, SHIPPED_MISSES))
def test_claim(name):
    assert_holds(verdict_of(PAPER, name), drawn=True)


@pytest.mark.parametrize("name", claim_names(PAPER, PAPER_MISSES))
def test_claim_with_the_papers_own_equations(name):
    assert_holds(verdict_of(PAPER, name, paper_model=True))


@pytest.mark.parametrize("name", ["beck2010", "beck2010_barberpole", "beck2010_stereo"])
def test_the_papers_column_has_the_papers_cells(name):
    circuit = Bench(paper_model=True).load(name).circuit
    cells = [type(circuit.area(area)).__name__ for area in ("detector", "mt", "mt_contrast", "mt_feedback")]
    assert cells == ["ZeroCrossingDetector", "MTMotionCells", "OpponentCells", "DirectionFeedback"]


@pytest.mark.parametrize(
    ("name", "display"),
    [
        ("barber_pole", {"speed_px": 1.5}),
        ("occluded_chopsticks", {"tilt_deg": 30}),
        ("occluded_chopsticks", {"tilt_deg": 33, "speed_px": 2.5}),
    ],
)
def test_slow_and_shallow_displays(name, display):
    assert_holds(verdict_of(PAPER, name, display))


def test_feedback_to_itself_mends_the_papers_stereo_model():
    binding = "+connections.mt_stereo_to_mt_stereo={kind:modulatory,gain:200.0,into:binding,feedback:true}"
    assert_holds(verdict_of(PAPER, "two_depths", paper_model=True, overrides=[binding]))


def test_a_tuned_detector_mends_the_papers_time_course():
    class Tuned(Bench):
        def name_of(self, model):
            return str(Path(__file__).parents[2] / "train" / "beck2010_tuned_detector.yaml")

    (claim,) = (x for x in claims_of(PAPER) if x.name == "time_course")
    assert_holds(claim.run(Tuned(quick=True)))
