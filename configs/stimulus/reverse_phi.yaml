_target_: neuromotion.stimuli.reverse_phi
reverses: true
grain_px: 4
speed_px: 2.0
seed: 0
size_px: 80
frames: 12
rotation_deg: 0
