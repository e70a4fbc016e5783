_target_: neuromotion.stimuli.contrast_wave
period_px: 32
grain_px: 2
speed_px: 2.0
seed: 0
size_px: 96
frames: 12
rotation_deg: 0
