_target_: neuromotion.stimuli.aftereffect
adapting_frames: 60
still_frames: 15
grain_px: 4
speed_px: 2.0
seed: 0
size_px: 48
rotation_deg: 0
