_target_: neuromotion.stimuli.cluttered_scene
objects: 8
speed_px: 12.0
seed: 0
size_px: 192
frames: 2
