_target_: neuromotion.training.GeneratedScenes
kind: cluttered_scene
count: 800
seed: ${seed}
size_px: 160
speed_px: 10.0
