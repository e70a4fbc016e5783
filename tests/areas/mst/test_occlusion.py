import neuromotion as nm
from neuromotion import stimuli


def test_occlusion_is_positive_ahead_of_an_object():
    scene = stimuli.forward_flight(expansion=0)
    occlusion, (before, now, after) = (
        nm.load("beck2008")(scene.frames[None]).occlusion[0, -1],
        scene.masks["box"][-3:],
    )
    assert occlusion[after & ~now].mean() > 0.05
    assert occlusion[before & ~now].mean() < -0.05
