# The range within which each constant is fitted.
areas:
  complex: {sigma_px: [0.5, 2.0], semisaturation: [0.001, 0.3]}
  detector: {sigma_px: [0.5, 4.0], opponency: [0.0, 1.5]}
  v1: {sigma_channels: [0.3, 1.5]}
  mt: {sigma_px: [2.0, 14.0], sigma_channels: [0.3, 2.0]}
connections:
  mt_to_v1: {gain: [5.0, 2000.0]}
readouts:
  flow: {floor: [0.0, 0.9]}
