# The weights of `cortex`, and the eight constants of a living observer, which train/cortex_observer.py fits.
defaults: [cortex, _self_]
name: cortex_observer
description: cortex with a living observer's noise, latency, surround and adaptation

first_iterations: 2  # 1: the latency

areas:
  selected:
    noise: 0.01  # 2
    slowness: 0.0  # 3
  surround:
    _target_: neuromotion.areas.PrevailingMotion
    drive_space: velocities
    sigma_cells: 10.0  # 4
  adaptation:
    _target_: neuromotion.areas.PrevailingMotion
    drive_space: velocities
    sigma_cells: 2.0
    time_constant_frames: 60.0  # 5

  # People do not judge speed as finely as these areas do, so the flow is read before them.
  v1_fine: null
  occlusions: null
  motions: null
  smooth: null
  frames: null
  mstl: null
  segments: null
  ownership: null

connections:
  mt_to_surround: {}
  surround_to_v1: {into: inhibition, feedback: true, gain: 1.0}  # 6
  mt_to_adaptation: {}
  adaptation_to_adaptation: {into: memory, feedback: true, last_frame: true}
  adaptation_to_v1: {into: inhibition, feedback: true, last_frame: true, gain: 1.0}  # 7

  frame_to_v1_fine: null
  v1_to_v1_fine: null
  frame_to_occlusions: null
  v1_fine_to_occlusions: null
  v1_fine_to_motions: null
  frame_to_smooth: null
  smooth_to_frames: null
  motions_to_mstl: null
  motions_to_segments: null
  frames_to_segments: null
  mstl_to_segments: null
  segments_to_segments: null
  segments_to_ownership: null
  occlusions_to_ownership: null

readouts:
  flow:
    _target_: neuromotion.readouts.LogPolarReadout
    area: v1
    slowness: 0.0
  occlusion: null
  objects: null
