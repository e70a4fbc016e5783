# The smallest addition that mends beck2010_paper's time course: A3's product is divided by the energies of its factors.
defaults:
  - beck2010_paper
  - _self_

name: beck2010_tuned_detector

areas:
  laplacian:
    _target_: neuromotion.areas.LaplacianCells
    sigma_px: 1.5  # as in beck2010
  tuned_detector:
    _target_: neuromotion.areas.MarrUllmanDetector
    space: velocity
    semisaturation: 0.000151  # as in beck2010
    threshold: 0.8  # as in beck2010
  mt:
    sigma_cells: 3.0  # by hand; a front now carries the ends' motion
    sigma_directions: 0.35  # by hand

connections:
  v1_endstop_to_mt: {gain: 4.0}  # by hand
  frame_to_laplacian: {kind: driving, gain: 1.0}
  laplacian_to_tuned_detector: {kind: driving, gain: 1.0}
  tuned_detector_to_v1_input: {kind: driving, gain: 7.0}  # by hand: the printed detector's peak
  detector_to_v1_input: {gain: 0.0}  # replaced
