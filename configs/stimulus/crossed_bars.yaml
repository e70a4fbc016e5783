_target_: neuromotion.stimuli.crossed_bars
transparent: false
width_px: 16
size_px: 100
frames: 10
speed_px: 2.0
rotation_deg: 0
inverted: false
