_target_: neuromotion.stimuli.kinetic_square
side_px: 56
speed_px: 2.0
rotation_deg: 0
seed: 0
noise: 0.0
size_px: 128
frames: 6
