paper: simoncelli_heeger1998
constants:
  areas.planes.baseline: [0.002, 0.05]
  areas.planes.inhibition: [0.8, 1.6]
  areas.mt.semisaturation: [0.001, 0.2]
start: {areas.planes.baseline: 0.015, areas.planes.inhibition: 1.0, areas.mt.semisaturation: 0.02}
claims:
  component_and_pattern: {period_px: [7.0, 12.0], speed_px: {choices: [1.0, 1.5, 2.0]}}
  coherence: {speed_px: {choices: [1.0, 1.5, 2.0, 3.0]}, seed: [1000, 9999]}
population: 6
generations: 8
step: 0.25
