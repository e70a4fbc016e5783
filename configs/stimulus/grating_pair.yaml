_target_: neuromotion.stimuli.grating_pair
contrasts: [0.08, 0.8]
period_px: 20
speed_px: 1.3
size_px: 128
frames: 12
rotation_deg: 0
