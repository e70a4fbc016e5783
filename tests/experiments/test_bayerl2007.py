import pytest
from claiming import assert_holds, claim_names, verdict_of

PAPER = "bayerl2007"


@pytest.mark.parametrize("name", claim_names(PAPER))
def test_claim(name):
    assert_holds(verdict_of(PAPER, name), drawn=True)


def test_a_claim_fails_when_its_mechanism_is_cut():
    assert verdict_of(PAPER, "diamonds", lesions=["junctions_to_v1"]).passed is False
