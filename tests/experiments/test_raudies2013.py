import pytest
from claiming import assert_holds, claim_names, verdict_of

PAPER = "raudies2013"


@pytest.mark.parametrize("name", claim_names(PAPER))
def test_claim(name):
    assert_holds(verdict_of(PAPER, name), drawn=True)
