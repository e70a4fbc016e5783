_target_: neuromotion.stimuli.desk
seed: 0
noise: 0.0
size_px: 240
frames: 5
