# The range within which each constant is fitted: a factor of about 3 around its starting value.
areas:
  surfaces:
    luminance_gain: [0.1, 0.9]
    slope_floor: [0.01, 0.09]
    curvature_floor: [0.0017, 0.015]
    match_tolerance_cells: [0.017, 0.15]
    return_tolerance_cells: [0.33, 3.0]
    link_gain: [0.13, 1.2]
    coarse_link_gain: [0.083, 0.75]
    link_contrast: [0.01, 0.09]
    link_leak: [0.033, 0.3]
    link_tolerance_cells: [0.01, 0.09]
    vote_contrast: [0.027, 0.24]
    vote_residual_cells: [0.33, 3.0]
    vote_width_cells: [0.067, 0.6]
