format_version: 1
name: bayerl2007_feedforward
description: Control without feedback, read from MT; vary areas.mt.sigma_px (Bayerl
  & Neumann 2007, Fig. 5)
first_iterations: 1
iterations: 1
spaces:
  orientation:
    _target_: neuromotion.spaces.Orientations
    count: 8
  velocity:
    _target_: neuromotion.spaces.VelocityGrid
    max_speed_px: 7
areas:
  complex:
    _target_: neuromotion.areas.ComplexCells
    space: orientation
    sigma_px: 1.0
    semisaturation: 0.01
  detector:
    _target_: neuromotion.areas.ReichardtDetector
    space: velocity
    drive_space: orientation
    sigma_px: 1.0
    opponency: 0.5
  v1:
    _target_: neuromotion.areas.V1Motion
    space: velocity
    sigma_channels: 0.75
    semisaturation: 0.01
  mt:
    _target_: neuromotion.areas.MTIntegration
    space: velocity
    sigma_px: 7.0
    stride: 4
    sigma_channels: 0.75
    semisaturation: 0.01
  junctions:
    _target_: neuromotion.areas.JunctionDetector
    drive_space: orientation
    spacing_px: 6.0
    sigma_px: 4.0
    contour_sigma_px: 1.0
    sharpening: 1.1
    threshold: 0.035
connections:
  frame_to_complex:
    kind: driving
    gain: 1.0
  complex_to_detector:
    kind: driving
    gain: 1.0
  detector_to_v1:
    kind: driving
    gain: 1.0
  v1_to_mt:
    kind: driving
    gain: 1.0
  mt_to_v1: null
  complex_to_junctions:
    kind: driving
    gain: 1.0
  junctions_to_v1:
    kind: tonic
    gain: 150.0
readouts:
  flow:
    _target_: neuromotion.readouts.MeanReadout
    area: mt
    floor: 0.3
    corner_weight: 0.1
