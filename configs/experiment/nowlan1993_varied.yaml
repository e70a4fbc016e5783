# @package _global_
# The recipe of the shipped weights: the paper's sequences, and more varied ones.
defaults:
  - nowlan1993

epochs: 14

training:
  learning_rate: 0.025
  weight_decay: 1.0e-4

data:
  moments: 18
  varied_sequences: 2000
