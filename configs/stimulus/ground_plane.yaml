_target_: neuromotion.stimuli.ground_plane
heading_deg: 0.0
horizon: 0.45
speed_px: 6.0
seed: 0
noise: 0.0
size_px: 240
frames: 5
