_target_: neuromotion.stimuli.showcase
seed: 0
frames: 12
