defaults:
  - job
  - model: bayerl2007
  - _self_

area: mt
probe: direction  # direction, speed, contrast, size, coherence, disparity or plaid
channel: null  # null is the one nearest to 2 px per frame rightward, or to a disparity of 4
trials: 3
frames: 6
lesions: null
weights: null
device: auto
