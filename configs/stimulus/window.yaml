_target_: neuromotion.stimuli.window
seed: 0
noise: 0.0
size_px: 240
frames: 5
speed_px: 3.0
