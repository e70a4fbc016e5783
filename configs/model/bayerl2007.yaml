defaults:
  - bayerl2004
  - _self_

name: bayerl2007
description: V1-MT loop whose form input mutes occlusion junctions (Bayerl & Neumann 2007)

areas:
  junctions:
    _target_: neuromotion.areas.JunctionDetector
    drive_space: orientation
    spacing_px: 6.0  # r of eq. 6
    sigma_px: 4.18  # searched by train/bayerl2007.py; eq. 6 has 2
    contour_sigma_px: 1.0  # set by hand
    sharpening: 1.1  # set by hand
    threshold: 0.0365  # searched

connections:
  complex_to_junctions: {kind: driving, gain: 1.0}
  junctions_to_v1:
    kind: tonic  # eq. 4
    gain: 150.0  # set by hand; eq. 6 has 100
