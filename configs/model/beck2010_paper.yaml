# The appendix, equation by equation. "table" is its first row of parameters.
# "searched" constants come from train/beck2010.py; "by hand" ones from looking at the populations.
format_version: 1
name: beck2010_paper
description: Only the areas and equations of Beck & Neumann 2010, with calibrated constants

first_iterations: 7  # Figs. 2-6
iterations: 1  # one for each new frame
screen: {pixels_per_deg: 20, frames_per_s: 30}  # chosen from a grid

spaces:
  orientation:
    _target_: neuromotion.spaces.Orientations
    count: 8  # A16
  velocity:
    _target_: neuromotion.spaces.PolarVelocities
    speeds_px: [1, 2, 3, 4, 5, 6]  # text of A1
    directions: 8  # text of A1

areas:
  v1_form:
    _target_: neuromotion.areas.FormCells
    space: orientation
    sigma_px: 1.0  # text of A16: 5x5 filters
    semisaturation: 0.002  # by hand; A18 has 0.01
  endstop:
    _target_: neuromotion.areas.EndStopCells
    space: orientation
    spacing_px: 4.0  # by hand
    inhibition: 1.5  # by hand
    sharpening: 1.0  # by hand
  v2_lobes:
    _target_: neuromotion.areas.BipoleLobes
    space: orientation
    length_px: 6.0  # text of A19
    width_px: 1.25  # text of A19
    offset_px: 9.0  # by hand
  v2_bipole:
    _target_: neuromotion.areas.Competition
    space: orientation
    semisaturation: 0.05  # by hand; A21 has 4
  t_junctions:
    _target_: neuromotion.areas.TJunctions
    drive_space: orientation
    reach_px: 2.0  # by hand
    sigma_px: 3.15  # searched; the table has 3
    veto: 2.0  # by hand
  x_junctions:
    _target_: neuromotion.areas.XJunctions
    drive_space: orientation
    sigma_px: 7.0  # table
    threshold: 0.705  # searched; A22 has 0.04
  junctions:
    _target_: neuromotion.areas.Junctions
  detector:
    _target_: neuromotion.areas.ZeroCrossingDetector
    space: velocity
    least_sigma_px: 1.0  # by hand; A1 goes down to 0.5, which the pixels cannot sample
  v1_input:
    _target_: neuromotion.areas.Pooling
    space: velocity
    sigma_cells: 1.5  # by hand; eq. 1
    stride: 3  # by hand
  endstop_detector:
    _target_: neuromotion.areas.EndStopDetector
    space: velocity
    drive_space: orientation
    sigma_px: 2.0  # by hand
    semisaturation: 1.0e-6  # by hand
    threshold: 0.6  # by hand
    stride: 3  # that of v1_input
  v1_complex:
    _target_: neuromotion.areas.ComplexMotionCells
    space: velocity
    ends_space: orientation
    semisaturation: 0.001  # searched; A6 has 0.001
  v1_endstop:
    _target_: neuromotion.areas.EndStopMotionCells
    space: velocity
    semisaturation: 0.0144  # searched; A8-A9 have 0.05
    inhibition: 1.0  # G takes up F, which is 50 in the table
    threshold: 0.0247  # searched; A9's is 0.05 on this scale
  mt:
    _target_: neuromotion.areas.MTMotionCells
    space: velocity
    form_space: orientation
    sigma_cells: 5.3  # searched; the table has 5 px, and a cell is 3
    stride: 2  # by hand
    sigma_speeds: 0.5  # table
    sigma_directions: 0.689  # searched; the table has 0.75
    semisaturation: 24.8  # searched; A12 has 0.1
  mt_contrast:
    _target_: neuromotion.areas.OpponentCells
    space: velocity
    sigma_cells: 3.76  # searched; the table has 3 px, and a cell is 6
    centre_sigma_cells: 0.17  # table: 1 px
    surround_sigma_cells: 20.0  # searched; the table has 3 px
    surround_gain: 279.0  # searched; the table has 100
    sigma_directions: 1.0  # table
    semisaturation: 0.08  # A15
    inhibition: 0.00017  # searched; H of the table is 0.01
  mt_feedback:
    _target_: neuromotion.areas.DirectionFeedback
    space: velocity

connections:
  frame_to_v1_form: {kind: driving, gain: 1.0}
  v1_form_to_endstop: {kind: driving, gain: 1.0}
  v1_form_to_v2_lobes: {kind: driving, gain: 1.0}
  v2_lobes_to_v2_bipole: {kind: driving, gain: 1.0}
  endstop_to_t_junctions: {kind: driving, gain: 1.0}
  v2_bipole_to_t_junctions: {kind: driving, gain: 1.0, into: contours}
  v2_lobes_to_x_junctions: {kind: driving, gain: 100.0}  # by hand: the luminance scale
  t_junctions_to_junctions: {kind: driving, gain: 1.0}
  x_junctions_to_junctions: {kind: driving, gain: 0.008}  # searched, then raised by hand; A22 has 0.01
  frame_to_detector: {kind: driving, gain: 10.0}  # by hand: the luminance scale
  detector_to_v1_input: {kind: driving, gain: 1.0}
  endstop_to_endstop_detector: {kind: driving, gain: 1.0}
  v1_input_to_v1_complex: {kind: driving, gain: 1.0}
  endstop_to_v1_complex: {kind: modulatory, gain: 4.54, into: ends}  # searched; A5 has 1
  endstop_detector_to_v1_endstop: {kind: driving, gain: 1.0}
  junctions_to_v1_complex: {kind: tonic, gain: 381.0}  # searched; A5 has 0.05
  junctions_to_v1_endstop: {kind: tonic, gain: 42.8}  # searched; the table's 500 is 158 on this scale
  v1_complex_to_mt: {kind: driving, gain: 1.0}
  v1_endstop_to_mt: {kind: driving, gain: 14.4}  # searched; the table's G over F is 0.2
  v2_bipole_to_mt: {kind: modulatory, gain: 275.0, into: form}  # searched; A10 has 1
  mt_to_mt_contrast: {kind: driving, gain: 1.0}
  mt_contrast_to_mt: {kind: modulatory, gain: 0.0045, feedback: true}  # searched, then lowered by hand; the table has 100
  mt_to_mt_feedback: {kind: driving, gain: 1.0}
  mt_feedback_to_v1_complex: {kind: modulatory, gain: 42.7, feedback: true}  # searched; the table has 1
  mt_feedback_to_v1_endstop: {kind: modulatory, gain: 20.4, feedback: true}  # searched; the table has 0.1

readouts:
  flow:
    _target_: neuromotion.readouts.MeanReadout
    area: mt  # Figs. 2-6
    floor: null
