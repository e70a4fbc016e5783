defaults:
  - job
  - model: unified
  - data: middlebury
  - trainer: auto
  - _self_

method: null  # in place of the model: raft_small, raft_large, or a function from frames to flow
lesions: null
weights: null  # of the model, or of RAFT
device: auto  # auto leaves the choice to the trainer
report: true
