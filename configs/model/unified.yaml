# "calibrated" values were set on generated displays and on the five development sequences that
# docs/models/unified.md names. Null takes a constant from the weights; a number of yours replaces it.
format_version: 1
name: unified
description: A variational flow solver and a contour pathway, with a gate between them
weights: unified

first_iterations: 3  # calibrated
iterations: 2  # calibrated
screen: {pixels_per_deg: 20, frames_per_s: 30}  # the default

spaces:
  slow:
    _target_: neuromotion.spaces.PolarVelocities
    speeds_px: [0, 0.6, 1.2, 1.8, 2.5, 3.4, 4.6, 6.2]  # calibrated
    directions: 16  # as in Raudies & Neumann 2013
  fast:
    _target_: neuromotion.spaces.VelocityGrid
    max_speed_px: 112  # the coarsest scales of `surfaces` reach further in large frames
    step_px: 8  # one cell of coarse_gradients

areas:
  # Surfaces: precise motion at any speed, wherever there is texture.
  coarse_gradients:
    _target_: neuromotion.areas.GradientCells
    sigma_px: 7.0  # calibrated; less lets gratings alias
    stride: 8  # calibrated
    threshold: 0.01  # calibrated
  fast:
    _target_: neuromotion.areas.MatchDetector
    space: fast
    spacing_px: ${..coarse_gradients.stride}
    stride: 2  # calibrated
    sigma_cells: 0.75  # calibrated
    width: 0.02  # calibrated
    tolerance: 0.3  # calibrated
    slowness: 0.1  # calibrated
  small:
    _target_: neuromotion.areas.BestShifts
    spacing_px: 3  # calibrated on kinetic squares
    reach_samples: 14  # likewise
    stride_samples: 3  # likewise
  surfaces:
    _target_: neuromotion.areas.SurfaceMotion
    fast_space: fast
    scale_ratio: 0.6  # calibrated
    coarse_scale_ratio: 0.7  # calibrated
    cycles: 2  # calibrated
    coarse_passes: 2  # calibrated
    sweeps: 8  # calibrated
    coarse_sweeps: 24  # calibrated
    sigma_px: 0.6  # calibrated
    rival_sigma_cells: 2.0  # calibrated
    rival_threshold: 0.01  # calibrated
    rival_handicap: 0.02  # calibrated
    rival_softness: 0.005  # calibrated
    small_handicap: 0.15  # calibrated
    unseen: 0.12  # calibrated
    luminance_gain: null
    slope_floor: null
    curvature_floor: null
    match_tolerance_cells: null
    return_tolerance_cells: null
    link_gain: null
    coarse_link_gain: null
    link_contrast: null
    link_leak: null
    link_tolerance_cells: null
    vote_contrast: null
    vote_residual_cells: null
    vote_width_cells: null
  texture:
    _target_: neuromotion.areas.TrackedTexture
    least_slope: 0.0005  # an eighth of an 8-bit step
    sigma_px: 12.0  # calibrated
    least_share: 0.65  # calibrated
    full_share: 0.8  # calibrated
    faintness: 0.03  # calibrated
    least_faint_share: 0.02  # calibrated

  # Form: which places may speak for a whole contour.
  gradients:
    _target_: neuromotion.areas.GradientCells
    sigma_px: 1.2  # calibrated
    threshold: 0.005  # calibrated
    masking: 0.1  # calibrated
  orientation:
    _target_: neuromotion.areas.LocalOrientation
    sigma_px: 2.0  # calibrated
    stride: ${..detector.stride}
  normals:
    _target_: neuromotion.areas.ContourNormals
    space: slow
  straight:
    _target_: neuromotion.areas.StraightContours
    sigma_px: 8.0  # calibrated
    tolerance: 0.02  # calibrated
  parallel:
    _target_: neuromotion.areas.StraightContours
    sigma_px: 40.0  # calibrated
    stride: 16  # calibrated
    tolerance: 0.04  # calibrated
  crossings:
    _target_: neuromotion.areas.TransparentCrossings
    spacing_px: 3.0  # calibrated
    threshold: 0.1  # calibrated
  junctions:
    _target_: neuromotion.areas.SurfaceJunctions
    radius_px: 4  # calibrated
    threshold: 0.05  # calibrated
    sigma_px: 3.0  # calibrated
  ends:
    _target_: neuromotion.areas.FigureEnds
    sigma_px: 2.0  # calibrated
    threshold: 0.12  # calibrated
    concave_gain: 0.08  # calibrated

  # Contours: the recurrent V1-MT loop of the papers.
  detector:
    _target_: neuromotion.areas.MatchDetector
    space: slow
    stride: 4  # calibrated
    sigma_cells: 0.4  # calibrated
    width: 0.08  # calibrated
    width_per_px: 0.007  # calibrated
    tolerance: 0.25  # calibrated
    slowness: 0.2  # calibrated; without it, fine gratings drift backward
    slowness_exponent: 4.0  # calibrated; spares the middle speeds
    margin_cells: 4  # the reach of the gradients' blur
  v1_input:
    _target_: neuromotion.areas.SurroundSuppression
    space: slow
    sigma_cells: 2.0  # calibrated
    semisaturation: 0.02  # calibrated
  v1:
    _target_: neuromotion.areas.Competition
    space: slow
    semisaturation: 50.0  # calibrated
    inhibition: 1.0e-5  # calibrated; weak, so that one line end can outweigh a long contour
  mt_input:
    _target_: neuromotion.areas.Pooling
    space: slow
    sigma_cells: 2.0  # calibrated
    stride: 2  # calibrated
  mt:
    _target_: neuromotion.areas.CentreSurround
    space: slow
    centre_sigma_channels: 0  # the detector's tuning is broad enough
    surround_sigma_channels: [0.5, 2.0]  # calibrated
    semisaturation: 1.0  # sets the unit of activity
    inhibition: 3.0e-4  # calibrated
  mt_feedback:
    _target_: neuromotion.areas.Threshold
    space: slow
    level: 1.2  # just above a lone contour, so that only features spread

  # The percept: the surfaces' motion, unless contours overrule it.
  contours:
    _target_: neuromotion.areas.MatchedContours
    drive_space: slow
    margin_cells: ${..detector.margin_cells}
    least_match: 0.3  # calibrated
    sigma_cells: 10.0  # calibrated
    tolerance: 0.1  # calibrated
  anchors:
    _target_: neuromotion.areas.AnchoredContours
    support_space: slow
    end_sigma_cells: 10.0  # calibrated
    crossing_sigma_cells: 8.0  # calibrated
  output:
    _target_: neuromotion.areas.ContourCapture
    population_space: slow
    floor: 0.5  # calibrated
    tolerance: 0.15  # calibrated
    reach_px: 3.0  # calibrated
    fill_sigma_px: 8.0  # calibrated

connections:
  frame_to_coarse_gradients: {}
  coarse_gradients_to_fast: {}
  frame_to_surfaces: {}
  fast_to_surfaces: {into: fast}
  frame_to_small: {}
  small_to_surfaces: {into: small}
  frame_to_texture: {}
  surfaces_to_texture: {into: surfaces}

  frame_to_gradients: {}
  gradients_to_orientation: {}
  orientation_to_normals: {}
  gradients_to_straight: {}
  gradients_to_parallel: {}
  frame_to_crossings: {}
  frame_to_junctions: {}
  frame_to_ends: {}
  junctions_to_ends: {into: junctions}

  gradients_to_detector: {}
  detector_to_v1_input: {}
  v1_input_to_v1: {}
  normals_to_v1:
    kind: modulatory
    gain: 50.0  # v1's semisaturation, so that a lone contour's activity is 1
  ends_to_v1:
    kind: modulatory
    gain: 2.0e+5  # calibrated
  v1_to_mt_input: {}
  mt_input_to_mt: {}
  mt_to_mt_feedback: {}
  mt_feedback_to_v1:
    kind: modulatory
    gain: 50.0  # calibrated
    feedback: true

  detector_to_contours: {}
  gradients_to_contours: {into: gradients}
  contours_to_anchors: {}
  straight_to_anchors: {into: straight}
  parallel_to_anchors: {into: parallel}
  ends_to_anchors: {into: ends}
  crossings_to_anchors: {into: crossings}
  mt_feedback_to_anchors: {into: support}
  surfaces_to_output: {}
  v1_to_output: {into: population}
  orientation_to_output: {into: orientation}
  anchors_to_output: {into: contours}
  texture_to_output: {into: texture, kind: modulatory}

readouts:
  flow:
    _target_: neuromotion.readouts.HypothesisReadout
    area: output
  layers:
    _target_: neuromotion.readouts.LayersReadout
    area: mt
    pool_sigma_cells: 1.8  # calibrated
