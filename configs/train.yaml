defaults:
  - job
  - model: null  # the experiment chooses it
  - trainer: auto
  - _self_
  - experiment: nowlan1993

seed: 0
epochs: ???
resume: null  # a checkpoint, or the output folder of an earlier run
lesions: null
weights: null
device: auto  # auto leaves the choice to the trainer
