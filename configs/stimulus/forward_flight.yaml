_target_: neuromotion.stimuli.forward_flight
with_object: true
expansion: 0.03
pan_px: 0.0
seed: 0
noise: 0.0
size_px: 240
frames: 5
