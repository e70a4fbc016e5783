accelerator: mps
devices: 1
