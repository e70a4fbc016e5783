defaults:
  - job
  - model: null  # without a model or a method, all shipped models
  - _self_

method: null  # raft_small, raft_large, or a function from frames to flow, such as my_package.flow
study: null  # a name, a YAML file of your own, or a list; null is all that are shipped
data_root: null  # the studies' trials, from which their figures are then recomputed
quick: false  # a single trial of each display
lesions: null
weights: null  # of the model or, if there is none, of RAFT
device: auto
