from functools import cache

import pytest
from claiming import assert_holds, claim_names, verdict_of

PAPER = "nowlan1993"
MISSES = {
    "opaque_plaids": "14 of 15 cohere",
    "transparent_plaids": "8 of 9 split, and 1 of 12 impossible ones",
    "units": "the best speed shifts by 0.75 octaves, and a lone patch is not selected",
    "discontinuities": "neither shear nor flicker is selected inside a moving field",
}


@cache
def verdict(name):
    return verdict_of(PAPER, name)


@pytest.mark.parametrize("name", claim_names(PAPER, MISSES))
def test_claim(name):
    assert_holds(verdict(name), drawn=True)


@pytest.mark.xfail(reason="1 of 12 does")
def test_no_plaid_splits_outside_the_transparent_range():
    assert [x.passed for x in verdict("transparent_plaids").checks if x.control] == [True]


@pytest.mark.parametrize("name", ["plaids", "units"])
def test_claim_with_the_papers_own_network(name):
    assert_holds(verdict_of(PAPER, name, paper_model=True))


def test_a_plaid_does_not_split_without_the_hidden_units():
    assert verdict_of(PAPER, "plaids", lesions=["hidden"]).passed is False
