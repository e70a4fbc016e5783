defaults:
  - bayerl2007
  - _self_

name: bayerl2007_feedforward
description: Control without feedback, read from MT; vary areas.mt.sigma_px (Bayerl & Neumann 2007, Fig. 5)

first_iterations: 1  # with no loop, a second iteration changes nothing

connections:
  mt_to_v1: null

readouts:
  flow:
    area: mt  # Fig. 5
