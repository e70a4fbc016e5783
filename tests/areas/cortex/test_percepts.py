"""What `cortex` and `cortex_observer` see, each in a quick form."""

import pytest
from cortex_tables import FIRST_14, WITHOUT_RULES, size_scores
from observer_tables import mean_score

import neuromotion as nm
from neuromotion.lab import PHENOMENA, STUDIES, battery, observers
from neuromotion.observers.catalogue import subject_of
from neuromotion.observers.fitting import halves
from neuromotion.observers.scoring import Yardstick

MISSED = {
    "time_course": "the links are so long that the first pair is settled already",
    "transparent_cross": "the bars' common velocity leaks through the links",
    "transparent_plaid": "the gratings' common velocity leaks through the links",
    "rhombus": "the strong one slips too",
    "coherence": "dots with no signal lock onto one direction too",
}


def cases(names):
    return [pytest.param(x, marks=pytest.mark.xfail(x in MISSED, reason=MISSED.get(x, ""))) for x in names]


def sees(model, phenomenon):
    return battery(model, phenomenon, quick=True)[0].passed


@pytest.fixture(scope="module")
def model():
    return nm.load("cortex")


@pytest.fixture(scope="module")
def observer():
    return nm.load("cortex_observer", "readouts.layers=null")


@pytest.mark.parametrize("phenomenon", cases(FIRST_14))
def test_it_sees_what_people_see(model, phenomenon):
    assert sees(model, phenomenon)


@pytest.mark.parametrize(
    ("lesion", "phenomenon"),
    [
        pytest.param(
            "mt_to_mt", "barber_pole", marks=pytest.mark.xfail(reason="the fine cells see it alone")
        ),
        ("mt_to_mt", "occluded_barber_pole"),
        ("v2_to_mt", "chopsticks"),
    ],
)
def test_a_percept_needs_its_mechanism(lesion, phenomenon):
    assert not sees(nm.load("cortex", lesions=[lesion]), phenomenon)


def test_the_occluded_chopsticks_come_from_training_alone():
    assert sees(nm.load("cortex", *WITHOUT_RULES), "occluded_chopsticks")


@pytest.fixture(scope="module")
def twice_as_large(model):
    return size_scores(model, 2)


@pytest.mark.parametrize(
    "name",
    [
        "bar",
        "barber pole",
        pytest.param("chopsticks", marks=pytest.mark.xfail(reason="the crossing wins nearby")),
    ],
)
def test_percepts_hold_at_twice_the_size_and_speed(twice_as_large, name):
    assert twice_as_large[name] >= 0.7


@pytest.mark.parametrize("phenomenon", cases(name for name in PHENOMENA if name not in FIRST_14))
def test_the_observer_shows_the_classic_effects(observer, phenomenon):
    assert sees(observer, phenomenon)


@pytest.mark.xfail(reason="it turns by 14 degrees on the worst variation, and needs 15")
def test_the_observer_s_type_two_plaid_turns_on_every_variation(observer):
    assert battery(observer, "type_two_plaid")[0].passed


@pytest.mark.parametrize(
    ("changes", "lesions", "phenomenon"),
    [
        ([], ["surround"], "induced_motion"),
        ([], ["adaptation"], "aftereffect"),
        (["areas.selected.opponency=0"], [], "reverse_phi"),
        ([], ["texture"], "second_order"),
        (["areas.v1.leak=1e-5"], [], "second_order"),
        (["first_iterations=4"], [], "time_course"),
    ],
)
def test_a_classic_effect_needs_its_limit(changes, lesions, phenomenon):
    assert not sees(nm.load("cortex_observer", "readouts.layers=null", *changes, lesions=lesions), phenomenon)


def test_the_observer_predicts_the_held_out_matches_of_speed(observer):
    study = STUDIES["stocker2006"]
    figures = study.figures()
    yardstick = Yardstick(study, figures)
    errors = yardstick.errors(study.link(study.readings(subject_of(observer), figures, True), figures))[0]
    assert yardstick.score(errors, halves(len(figures), seed=0)[1]) >= 0.6


def test_the_observer_has_the_same_few_weights(model, observer):
    assert sum(x.numel() for x in model.parameters()) <= 100_000
    own, its = model.state_dict(), observer.state_dict()
    assert own.keys() == its.keys()
    assert all(own[key].equal(its[key]) for key in own)


@pytest.mark.xfail(reason="it lies below the floor on five of the nine, and its mean is -0.13")
def test_the_observer_s_mean_over_the_studies_is_the_best_of_any_model():
    best_other = 0.54  # beck2008_paper's, over the three studies in which it takes part
    observer, scores = nm.load("cortex_observer"), dict.fromkeys(STUDIES, 1.0)
    # A study not yet run counts as the ceiling, so a miss shows early.
    for study in sorted(
        STUDIES, key=lambda name: name not in ("braddick2002", "huang_two_speeds", "pack2001")
    ):
        scores[study] = observers(observer, study, quick=True)[0].score
        assert mean_score(list(scores.values())) > best_other
