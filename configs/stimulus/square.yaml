_target_: neuromotion.stimuli.square
side_px: 50
direction_deg: -45
size_px: 112
frames: 10
speed_px: 3.0
rotation_deg: 0
inverted: false
