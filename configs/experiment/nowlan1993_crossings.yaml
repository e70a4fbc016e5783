# @package _global_
# The recipe of nowlan1993's own weights.
defaults:
  - nowlan1993_varied
  - override /model: nowlan1993

epochs: 20

training:
  lasting_decay_share: 0.15
  tolerance: 0.5

data:
  moments: 40
  varied_sequences: 3000
  crossing_sequences: 7000
