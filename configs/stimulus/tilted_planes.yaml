_target_: neuromotion.stimuli.tilted_planes
seed: 0
size_px: 192
frames: 9
inverted: false
speed_px: 3.0
