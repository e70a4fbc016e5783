defaults:
  - job
  - model: null  # without a model or a method, all shipped models
  - _self_

method: null  # raft_small, raft_large, or a function from frames to flow, such as my_package.flow
phenomena: null  # a list of names; null is all
quick: false  # one variation of each
robust: false  # also score the first variation under every viewing condition
lesions: null
weights: null  # of the model or, if there is none, of RAFT
device: auto
