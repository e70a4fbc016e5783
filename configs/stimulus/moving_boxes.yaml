_target_: neuromotion.stimuli.moving_boxes
camouflaged: false
seed: 0
noise: 0.0
size_px: 280
frames: 5
pan_px: -1.0
