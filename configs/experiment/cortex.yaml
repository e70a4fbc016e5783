# @package _global_
defaults:
  - override /model: cortex

model:
  weights: null  # start from random weights
  areas:
    # These three rules come after training, in which V2 would learn to undo them.
    v2: {junction_gain: 0.0, crossing_gain: 0.0, bipole_gain: 0.0}

epochs: 10

trainer:
  gradient_clip_val: 1.0

training:
  _target_: neuromotion.training.PopulationLearning
  learning_rate: 0.0035
  areas: {mt: 1.0, v1: 0.3}
  backprop_steps: 3

data:
  _target_: neuromotion.training.WorldClips
  steps: 1000
  validation_steps: 40
  sizes_px: [96, 96, 96, 96, 96, 96, 136, 136, 192, 240]
  frames: [2, 2, 3, 4, 8]
  batch_pixels: 36864  # four clips of 96 px
  occlusion: true
  branching: true
  transparency: true
