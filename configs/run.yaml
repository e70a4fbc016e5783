defaults:
  - job
  - model: unified
  - stimulus: null
  - _self_

input: null  # a video file, a folder of frames or a glob
right: null  # the right view, for a stereo model
start: 0  # start, stop and step pick frames, as a slice does
stop: null
step: 1
scale: 1.0  # the model sees frames this much larger; results are in the input's own pixels
pixels_per_deg: null  # the input's own; it is then resized to the model's screen, and shown at that screen's rate
frames_per_s: null  # the input's own rate, where the file has none or a wrong one
axes: null  # of an array or a TIFF, such as THW or HWCT
variable: null  # of a .mat or .npz file
value_range: null  # [black,white], where the file's type does not tell
channel: null  # red, green, blue, alpha or a number from 0, in place of luminance
background: null  # the grey or [red,green,blue] in 0..1 behind transparent pixels
plane: null  # which depth plane, from 0
stream: null  # which video stream or TIFF series, from 0
conditions: null  # [faint,noise_2]: viewing conditions of a stimulus
record: null  # [mt] saves these areas' activity in recording.h5
lesions: null  # [mt_to_v1] silences, {junctions:0.2} scales
weights: null
device: auto  # auto, cpu, cuda or mps
report: true
fade: true  # the report fades flow where the model is unsure, or the picture is blank
probes: null  # [[x,y],...]: where the report shows velocity space
