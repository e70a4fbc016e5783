_target_: neuromotion.stimuli.world
seed: 0
occlusion: true
branching: true
transparency: true
speed_px: 1.7
size_px: 128
frames: 6
