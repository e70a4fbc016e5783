defaults:
  - job
  - model: unified
  - data: middlebury
  - trainer: auto
  - _self_

lesions: null
weights: null
device: auto  # auto leaves the choice to the trainer
report: true
