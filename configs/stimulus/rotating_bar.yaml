_target_: neuromotion.stimuli.rotating_bar
spin_deg: 4.0
seed: 0
noise: 0.0
size_px: 240
frames: 5
width: 0.18
