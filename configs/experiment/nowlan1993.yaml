# @package _global_
defaults:
  - override /model: nowlan1993_paper

model:
  name: nowlan1993  # checkpoints of 0.1.0 resume under this name
  weights: null  # start from zero

epochs: 16

training:
  _target_: neuromotion.training.FilterSelection
  learning_rate: 0.012
  whitening_floor: 3.0e-4

data:
  _target_: neuromotion.training.TargetSequences
  sequences: 500  # of 64 frames each, as in the paper
  validation_sequences: 50
  moments: 32  # frames taken from each sequence
  batch_size: 32
