_target_: neuromotion.stimuli.layered_scene
objects: 3
speed_px: 4.0
seed: 0
noise: 0.005
size_px: 96
frames: 2
