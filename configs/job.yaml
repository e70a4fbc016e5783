# What every verb shares.
defaults:
  - _self_
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

output: outputs/${now:%Y-%m-%d}/${now:%H-%M-%S.%f}  # a sweep makes one numbered folder in it for each job
overwrite: false  # whether to replace earlier results in that folder

hydra:
  run:
    dir: ${output}
  sweep:
    dir: ${output}
  output_subdir: null
  help:
    app_name: neuromotion
