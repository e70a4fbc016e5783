import pytest
from claiming import DATA

from neuromotion.experiments import PAPERS, Bench, claims_of
from neuromotion.experiments.claims import Check, MissingData
from neuromotion.stimuli import VIEWING_CONDITIONS

CLAIMS = {f"{paper}-{claim.name}": claim for paper in PAPERS for claim in claims_of(paper)}


def test_nan_never_passes():
    assert not any(Check("x", float("nan"), relation, 0).passed for relation in ("<=", ">="))


class Viewed(Exception):
    pass


class Spy(Bench):
    def view(self, display):
        raise Viewed


@pytest.mark.parametrize("name", CLAIMS)
def test_a_claim_shows_its_displays_under_the_benchs_condition(name):
    claim = CLAIMS[name]
    assert claim.left_out.keys() <= VIEWING_CONDITIONS.keys()
    with pytest.raises((Viewed, MissingData)):
        claim.experiment(Spy(quick=True, data_root=DATA), **claim.displays[0])
