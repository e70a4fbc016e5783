from functools import cache

import pytest
from claiming import assert_holds, claim_names, verdict_of

PAPER = "nowlan1993"
MISSES = {
    "accuracy": "the deviation in training is 1.2%, not below 1%",
    "plaids": "selection on the intersections is 1.49 times chance, not 1.5",
    "opaque_plaids": "8 of 15 cohere",
    "transparent_plaids": "none of 9 splits",
    "between_intersections": "a component's selection lies on the intersections",
    "discontinuities": "neither shear nor flicker is selected inside a moving field",
}


@cache
def verdict(name):
    return verdict_of(PAPER, name)


@pytest.mark.parametrize("name", claim_names(PAPER, MISSES))
def test_claim(name):
    assert_holds(verdict(name), drawn=True)


@pytest.mark.parametrize(("name", "missed"), [("accuracy", "in training"), ("plaids", "selection on")])
def test_a_claim_that_misses_one_check_holds_the_others(name, missed):
    assert [x for x in verdict(name).checks if not x.passed and missed not in x.name] == []


def test_no_plaid_splits_outside_the_transparent_range():
    assert [x.passed for x in verdict("transparent_plaids").checks if x.control] == [True]


def test_the_weights_of_the_papers_sequences_alone_hold_the_plaid_claim():
    assert_holds(verdict_of(PAPER, "plaids", overrides=["weights=nowlan1993"]))
