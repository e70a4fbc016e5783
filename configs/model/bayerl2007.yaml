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
    sigma_px: 3.57  # searched by train/bayerl2007.yaml; eq. 6 has 2
    contour_sigma_px: 1.0  # set by hand
    sharpening: 1.1  # set by hand
    threshold: 0.0255  # searched

connections:
  complex_to_junctions: {kind: driving, gain: 1.0}
  masking_to_junctions: {kind: modulatory, gain: -1.0}  # the paper has none
  junctions_to_v1:
    kind: tonic  # eq. 4
    gain: 82.7  # searched; eq. 6 has 100
