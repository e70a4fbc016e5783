defaults:
  - job
  - model: bayerl2007
  - stimulus: null
  - _self_

input: null  # a video file, a folder of frames or a glob
right: null  # the right view, for a stereo model
lesions: []  # [mt_to_v1] silences
weights: null
device: auto  # auto, cpu, cuda or mps
report: true
probes: null  # [[x,y],...]: where the report shows velocity space
