_target_: neuromotion.training.GeneratedScenes
count: 100
seed: ${seed}
size_px: 72
