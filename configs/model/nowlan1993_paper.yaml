defaults:
  - nowlan1993
  - _self_

name: nowlan1993_paper
description: nowlan1993 with the paper's linear retina, single layer and training sequences

weights: nowlan1993

areas:
  retina: {dark_luminance: null}
  hidden: null
  integration: {hidden_space: null}
  selection: {hidden_space: null}

connections:
  energy_to_hidden: null
  hidden_to_integration: null
  hidden_to_selection: null
