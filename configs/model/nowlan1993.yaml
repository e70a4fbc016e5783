format_version: 1
name: nowlan1993
description: Trained filter selection, one velocity for each object (Nowlan & Sejnowski 1993)

weights: nowlan1993_crossings  # shipped; train/nowlan1993.sh regenerates them
first_iterations: 1  # the model has no loop
iterations: 1  # likewise
screen: {pixels_per_deg: 10, frames_per_s: 60}  # chosen from a grid
mt_area: integration

spaces:
  velocity:
    _target_: neuromotion.spaces.Rosette
    speeds_px: [0.3125, 0.625, 1.25, 2.5]  # section 2.2: four speeds an octave apart, up to the fastest target
    directions: 8  # section 2.2

areas:
  retina:
    _target_: neuromotion.areas.Retina
    centre_px: 0.6  # set by hand
    surround_px: 3.0  # set by hand
    dark_luminance: 0.1  # set by hand; the paper's retina is linear
  simple:
    _target_: neuromotion.areas.SimpleCells
    wavelengths_px: [4, 8, 16]  # set by hand; section 2.1 puts them an octave apart
    envelope: 0.45  # set by hand
    elongation: 1.2  # set by hand
    pool_spacing_px: 8  # set by hand: a 64 px frame gets the 49x49 and 8x8 grids of Fig. 2
  energy:
    _target_: neuromotion.areas.MotionEnergy
    wavelengths_px: ${..simple.wavelengths_px}
    rates_per_frame: [0.7, 2.0, 5.6]  # set by hand; section 2.1 puts them 1.5 octaves apart
    frames: 16  # set by hand
    semisaturation: 0.004  # set by hand
  hidden:  # the paper has none
    _target_: neuromotion.areas.HiddenUnits
    drive_space: energy
    units: 128  # set by hand
  integration:
    _target_: neuromotion.areas.Integration
    space: velocity
    drive_space: energy
    hidden_space: hidden
  selection:
    _target_: neuromotion.areas.Selection
    space: velocity
    drive_space: energy
    hidden_space: hidden
  output:
    _target_: neuromotion.areas.GatedSum
    space: velocity

connections:
  frame_to_retina: {kind: driving, gain: 1.0}
  retina_to_simple: {kind: driving, gain: 1.0}
  simple_to_energy: {kind: driving, gain: 1.0}
  energy_to_integration: {kind: driving, gain: 1.0}
  energy_to_selection: {kind: driving, gain: 1.0}
  energy_to_hidden: {kind: driving, gain: 1.0}
  hidden_to_integration: {into: hidden}
  hidden_to_selection: {into: hidden}
  integration_to_output: {kind: driving, gain: 1.0}
  selection_to_output:
    kind: modulatory
    gain: 1.0e+9  # eq. 1 is the limit of a large gain

readouts:
  flow:
    _target_: neuromotion.readouts.PeakReadout
    area: integration
    radius_channels: 1  # section 2.2: activity shared by neighbours means a velocity between them
  velocities:
    _target_: neuromotion.readouts.VelocitiesReadout
    area: output
    most: 3  # set by hand
    threshold: 0.4  # set by hand
