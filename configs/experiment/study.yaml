# @package _global_
defaults:
  - override /model: bayerl2004

study: stocker2006  # or a YAML file of your own
epochs: 4

training:
  _target_: neuromotion.observers.fitting.StudyFitting
  study: ${study}
  learning_rate: 0.3
  split_seed: ${seed}  # draws the half of the conditions that is held out
  quick: true  # a single trial of each display
  backprop_steps: 2

data:
  _target_: neuromotion.observers.fitting.StudySteps
  steps: 5  # in an epoch
