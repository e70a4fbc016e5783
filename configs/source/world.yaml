_target_: neuromotion.training.GeneratedScenes
kind: world
count: 200
seed: ${seed}
size_px: 96
frames: 2
