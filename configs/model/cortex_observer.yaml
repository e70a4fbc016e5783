# The weights of `cortex`, with a living observer's limits. "fitted" is by train/cortex_observer.py.
defaults:
  - cortex
  - _self_

name: cortex_observer
description: cortex with a living observer's priors, noise, opponency, surround and adaptation

first_iterations: 1  # by design: the first pair shows what comes before any feedback

areas:
  selected:
    restlessness: 4.06  # fitted
    slowness: 0.424  # fitted
    opponency: 1.5  # fitted
  v1:
    leak: 0.00535  # fitted
  surround:
    _target_: neuromotion.areas.PrevailingMotion
    drive_space: velocities
    sigma_cells: 11.9  # fitted
  adaptation:
    _target_: neuromotion.areas.PrevailingMotion
    drive_space: velocities
    time_constant_frames: 90.0  # by design: 3 seconds
  seen:
    _target_: neuromotion.areas.SeenMotion
    drive_space: velocities
    band_space: medium
    spontaneous: 0.00205  # fitted

  # People do not judge speed as finely as these areas do, so the flow is read before them.
  small: null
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
  mt_to_adaptation: {}
  adaptation_to_adaptation: {into: memory, feedback: true, last_frame: true}
  v1_to_seen: {}
  medium_to_seen: {into: band}
  surround_to_seen: {into: inhibition}
  adaptation_to_seen: {into: inhibition}

  frame_to_small: null
  frame_to_v1_fine: null
  small_to_v1_fine: null
  coarse_to_v1_fine: null
  wide_to_v1_fine: null
  mt_to_v1_fine: null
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
    area: seen
  occlusion: null
  objects: null
