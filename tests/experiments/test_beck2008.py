import pytest
from claiming import assert_holds, claim_names, verdict_of

PAPER = "beck2008"
KNOWN_FAILURES = {"temporal_integration": "MT's loop has integrated over time already"}


@pytest.mark.parametrize("name", claim_names(PAPER, KNOWN_FAILURES))
def test_claim(name):
    assert_holds(verdict_of(PAPER, name), drawn=True)
