defaults:
  - job
  - model: null  # without a model or a method, all shipped models
  - _self_

method: null  # a function from frames (T, 1, H, W) to flow (T-1, 2, H, W), such as my_package.flow
phenomena: null  # a list of names; null is all
quick: false  # one variation of each
robust: false  # also score the first variation under every viewing condition
lesions: null
weights: null
device: auto
