# The paper gives no equations for the stereo cells, so every constant here is calibrated.
defaults:
  - beck2010
  - _self_

name: beck2010_stereo
description: The same with cells for motion in depth layers (Beck & Neumann 2010, Fig. 6)

min_disparity: -6  # calibrated
max_disparity: 6  # calibrated

spaces:
  disparity:
    _target_: neuromotion.spaces.Disparities
    min_disparity: ${...min_disparity}
    max_disparity: ${...max_disparity}
  layers:
    _target_: neuromotion.spaces.DirectionsInDepth
    min_disparity: ${...min_disparity}
    max_disparity: ${...max_disparity}
    directions: ${..velocity.directions}

areas:
  right_contrast: ${.contrast}
  disparity_detector:
    _target_: neuromotion.areas.DisparityDetector
    space: disparity
    drive_space: orientation
    sigma: 0.05  # calibrated
  v1_stereo:
    _target_: neuromotion.areas.MTIntegration
    space: disparity
    sigma_px: 2.0  # calibrated
    sigma_channels: 0.3  # calibrated
    semisaturation: 0.01  # calibrated
  v2_stereo:
    _target_: neuromotion.areas.V2Stereo
    space: disparity
    form_space: orientation
    layers_space: layers
    lobe_px: 14.0  # calibrated
    stride: 2  # calibrated
    occlusion: 10.0  # calibrated
    semisaturation: 0.01  # calibrated
  mt_stereo:
    _target_: neuromotion.areas.MTMotionStereo
    space: layers
    drive_space: velocity
    depth_space: disparity
    sigma_cells: 2.5  # calibrated
    semisaturation: 1000.0  # calibrated

connections:
  right_to_right_contrast: {kind: driving, gain: 1.0}
  contrast_to_disparity_detector: {kind: driving, gain: 1.0}
  right_contrast_to_disparity_detector: {kind: driving, gain: 1.0, into: right}
  disparity_detector_to_v1_stereo: {kind: driving, gain: 1.0}
  v1_stereo_to_v2_stereo: {kind: driving, gain: 1.0}
  v1_form_to_v2_stereo: {kind: driving, gain: 1.0, into: form}
  mt_to_mt_stereo: {kind: driving, gain: 1.0}
  v2_stereo_to_mt_stereo: {kind: modulatory, gain: 1000.0, into: depth}  # calibrated
  mt_stereo_to_mt_stereo: {kind: modulatory, gain: 200.0, into: binding, feedback: true}  # calibrated
  mt_stereo_to_v2_stereo: {kind: modulatory, gain: 10.0, into: layers, feedback: true}  # calibrated

readouts:
  disparity:
    _target_: neuromotion.readouts.DisparityReadout
    area: v1_stereo
    radius_channels: 1  # calibrated
