# The resolved config of a neuromotion job.
output: fit
overwrite: false
model:
  format_version: 1
  name: bayerl2004
  description: Recurrent V1-MT loop that solves the aperture problem (Bayerl & Neumann
    2004)
  first_iterations: 2
  iterations: 1
  spaces:
    orientation:
      _target_: neuromotion.spaces.Orientations
      count: 8
    velocity:
      _target_: neuromotion.spaces.VelocityGrid
      max_speed_px: 3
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
    mt_to_v1:
      kind: modulatory
      gain: 100.0
      feedback: true
      follow_motion: true
  readouts:
    flow:
      _target_: neuromotion.readouts.MeanReadout
      area: v1
      floor: 0.3
      corner_weight: 0.1
  trainable:
    areas:
      complex:
        sigma_px:
        - 0.5
        - 2.0
        semisaturation:
        - 0.001
        - 0.3
      detector:
        sigma_px:
        - 0.5
        - 4.0
        opponency:
        - 0.0
        - 1.5
      v1:
        sigma_channels:
        - 0.3
        - 1.5
      mt:
        sigma_px:
        - 2.0
        - 14.0
        sigma_channels:
        - 0.3
        - 2.0
    connections:
      mt_to_v1:
        gain:
        - 5.0
        - 2000.0
    readouts:
      flow:
        floor:
        - 0.0
        - 0.9
trainer:
  accelerator: cpu
  devices: 1
seed: 0
epochs: 2
resume: null
lesions: null
weights: null
device: auto
data:
  source:
    _target_: neuromotion.training.GeneratedScenes
    kind: layered_scene
    count: 2
    seed: 0
    size_px: 32
  _target_: neuromotion.training.FlowClips
  crop_px: 24
  batch_size: 2
training:
  _target_: neuromotion.training.FlowFitting
  learning_rate: 0.15
  backprop_steps: 2
