_target_: neuromotion.stimuli.sine_plaid
directions_deg: [45, 70]
contrasts: [0.4, 0.4]
period_px: 20
speed_px: 2.0
size_px: 96
frames: 12
rotation_deg: 0
