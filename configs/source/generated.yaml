_target_: neuromotion.training.GeneratedScenes
kind: layered_scene  # or cluttered_scene
count: 100
seed: ${seed}
size_px: 72
