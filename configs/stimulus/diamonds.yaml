_target_: neuromotion.stimuli.diamonds
side_px: 56
size_px: 144
frames: 8
speed_px: 2.0
rotation_deg: 0
inverted: false
