_target_: neuromotion.stimuli.random_dots
directions_deg: [30, 150]
density: 0.1
diameter_px: 6
coherence: 1.0
seed: 0
size_px: 128
frames: 6
speed_px: 5.0
rotation_deg: 0
inverted: false
