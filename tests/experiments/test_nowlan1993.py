from functools import cache

import pytest
from claiming import assert_holds, claim_names, verdict_of

PAPER = "nowlan1993"
MISSES = {
    "plaids": "selection on the intersections is 1.38 times chance, not 1.5, and no luminance splits it",
    "opaque_plaids": "7 of 15 cohere",
    "transparent_plaids": "none of 9 splits",
    "between_intersections": "a component's selection on its bars is 0.4 times chance",
    "discontinuities": "neither shear nor flicker is selected inside a moving field",
}


@cache
def verdict(name):
    return verdict_of(PAPER, name)


@pytest.mark.parametrize("name", claim_names(PAPER, MISSES))
def test_claim(name):
    assert_holds(verdict(name), drawn=True)


def test_the_papers_opaque_plaid_moves_as_a_pattern_although_its_claim_misses():
    assert [x.passed for x in verdict("plaids").checks if "activity" in x.name] == [True, True]


def test_no_plaid_splits_outside_the_transparent_range():
    assert [x.passed for x in verdict("transparent_plaids").checks if x.control] == [True]


def test_the_weights_of_the_papers_sequences_alone_hold_the_plaid_claim():
    assert_holds(verdict_of(PAPER, "plaids", overrides=["weights=nowlan1993"]))
