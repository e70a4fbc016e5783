defaults:
  - bayerl2007
  - _self_

name: bayerl2007_single_area
description: Control in which MT feeds back to its own input (Bayerl & Neumann 2007, Fig. 6)

areas:
  # All that is left of V1 is MT's input stage, u(1), which the paper reads out.
  v1:
    _target_: neuromotion.areas.Relay
    sigma_channels: null
    semisaturation: null
    ridge_weight: null

connections:
  mt_to_v1:
    gain: 100.0  # C of eq. 1, which this control has as printed
  junctions_to_v1: null  # eq. 4: MT gets no form input
