_target_: neuromotion.stimuli.crowd
lane_px: 8
noise: 0.1
seed: 0
size_px: 192
frames: 6
speed_px: 2.0
inverted: false
