_target_: neuromotion.stimuli.grating
period_px: 16
contrast: 0.8
direction_deg: 0
speed_px: 1.25
size_px: 64
frames: 24
