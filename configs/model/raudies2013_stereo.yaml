format_version: 1
name: raudies2013_stereo
description: V1-V2 loop with local competition, for transparent depth (Raudies & Neumann 2013)

min_disparity: 0  # the range of the benchmarks in Fig. 6; set both to that of your scene
max_disparity: 60  # likewise
first_iterations: 20  # text of Fig. 6
iterations: 1  # note iii

spaces:
  orientation:
    _target_: neuromotion.spaces.Orientations
    count: 8  # Table 1
  disparity:
    _target_: neuromotion.spaces.Disparities
    min_disparity: ${...min_disparity}
    max_disparity: ${...max_disparity}

areas:
  left_edges:
    _target_: neuromotion.areas.EdgeCells
    space: orientation
    sigma_px: 0.75  # Table 1
    semisaturation: 0.01  # Table 1
  right_edges: ${.left_edges}
  detector:
    _target_: neuromotion.areas.DisparityDetector
    space: disparity
    drive_space: orientation
    sigma: 0.1  # calibrated; Table 1 has 0.5
  v1_input:
    _target_: neuromotion.areas.Filtering
    space: disparity
    sigma_channels: 0.3  # calibrated; Table 1 has 0.75
    radius_channels: 2  # Table 1
  v1:
    _target_: neuromotion.areas.Competition
    space: disparity
    semisaturation: 0.01  # Table 1
    inhibition: 1.0  # Table 1
  v2_input:
    _target_: neuromotion.areas.Filtering
    space: disparity
    sigma_px: 2.5  # Table 1
    stride: 2.5  # Table 1
    sigma_channels: 0.75  # Table 1
    radius_channels: 2  # Table 1
  v2:
    _target_: neuromotion.areas.CentreSurround
    space: disparity
    centre_sigma_channels: 0.55  # calibrated; Table 1 has 0.75
    centre_radius_channels: 2  # Table 1
    centre_sigma_cells: 1.5  # Table 1
    surround_sigma_channels: 2.0  # Table 1
    surround_radius_channels: 4  # Table 1
    semisaturation: 0.03  # calibrated; Table 1 has 0.01 and the text 0.1
    inhibition: 2.0  # Table 1
    global_competition: false

connections:
  frame_to_left_edges: {kind: driving, gain: 1.0}
  right_to_right_edges: {kind: driving, gain: 1.0}
  left_edges_to_detector: {kind: driving, gain: 1.0}
  right_edges_to_detector: {kind: driving, gain: 1.0, into: right}
  detector_to_v1_input: {kind: driving, gain: 1.0}
  v1_input_to_v1: {kind: driving, gain: 1.0}
  v1_to_v2_input: {kind: driving, gain: 1.0}
  v2_input_to_v2: {kind: driving, gain: 1.0}
  v2_to_v1:
    kind: modulatory
    gain: 100.0  # Table 1
    feedback: true

readouts:
  disparity:
    _target_: neuromotion.readouts.DisparityReadout
    area: v1  # Fig. 6
    radius_channels: 2  # calibrated; null is the paper's vector sum
  layers:
    _target_: neuromotion.readouts.LayersReadout
    area: v2  # Fig. 2
    most: 3  # calibrated
    sigma_channels: 2.5  # calibrated
    strength: 3.0  # calibrated
    pool_sigma_cells: 3.0  # calibrated
    least_activity: 0.05  # calibrated
    least_share: 0.25  # calibrated
    whole_field_share: 0.0607  # calibrated by train/raudies2013.py
    blob_sigma_channels: 1.25  # calibrated by train/raudies2013.py
    least_gap_channels: 2.19  # calibrated by train/raudies2013.py
    repulsion: 0.5  # calibrated by train/raudies2013.py
    repulsion_sigma_channels: 5.29  # calibrated by train/raudies2013.py
