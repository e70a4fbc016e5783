import pytest
from claiming import assert_holds, claim_names, verdict_of

PAPER = "nowlan1993"


@pytest.mark.parametrize("name", claim_names(PAPER))
def test_claim(name):
    assert_holds(verdict_of(PAPER, name), drawn=True)


@pytest.mark.xfail(reason="with its bars along the filters' axes, a plaid never splits")
def test_a_plaid_of_horizontal_and_vertical_bars_splits():
    assert verdict_of(PAPER, "plaids", {"rotation_deg": 45}).passed
