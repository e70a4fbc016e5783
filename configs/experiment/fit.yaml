# @package _global_
defaults:
  - /source@data.source: generated
  - /trainable@model.trainable: bayerl
  - override /model: bayerl2004

epochs: 2

training:
  _target_: neuromotion.training.FlowFitting
  learning_rate: 0.15
  backprop_steps: 2

data:
  _target_: neuromotion.training.FlowClips
  crop_px: 56
  batch_size: 2
