# @package _global_
# The paper's network, on the paper's sequences and more varied ones.
defaults:
  - nowlan1993

epochs: 30

training:
  learning_rate: 0.025
  weight_decay: 3.0e-5

data:
  varied_sequences: 2000
