# python train/calibrate.py train/bayerl2007.yaml
# The junction claims pull against each other: a false junction must win without form input, and neither noise nor
# what leaks from a muted junction may. `flower_garden` is held out.
paper: bayerl2007
constants:
  areas.complex.semisaturation: [0.0015, 0.008]
  areas.complex.noise_weight: [1.2, 3.0]
  areas.masking.half_share: [0.012, 0.028]  # more costs accuracy on real frames
  areas.masking.surround_px: [5.0, 14.0]
  areas.v1.ridge_weight: [1.2, 1.7]
  areas.junctions.sigma_px: [3.0, 6.0]
  areas.junctions.threshold: [0.025, 0.05]
  connections.junctions_to_v1.gain: [80.0, 280.0]
start:
  areas.masking.half_share: 0.02
claims:
  any_length: {speed_px: [2.0, 4.0], side_px: [50, 64]}
  single_area: {speed_px: [2.0, 4.0]}
  line_endings: {speed_px: [2.0, 4.0], rotation_deg: {choices: [0, 0, 20, 60]}}
  texture: {speed_px: [2.0, 3.5], side_px: [76, 92], size_px: {choices: [168]}, seed: [1000, 2000]}
  occlusion_activity: {speed_px: [2.0, 3.5], side_px: [76, 92], size_px: {choices: [168]}, seed: [1000, 2000]}
  diamonds: {speed_px: [1.5, 3.0], side_px: [48, 64], rotation_deg: {choices: [0, 0, 20, 60]}}
  crossed_bars: {speed_px: [1.5, 3.0], width_px: [12.0, 20.0]}
trials: 1
population: 7
generations: 12
step: 0.17
