_target_: neuromotion.stimuli.separate_objects
size_px: 144
frames: 8
speed_px: 3.0
rotation_deg: 0
inverted: false
