# For `-m hydra/launcher=slurm`. Fill in what your cluster needs, here or as hydra.launcher.partition=...
defaults:
  - submitit_slurm

partition: null
account: null
timeout_min: 60
cpus_per_task: 4
mem_gb: 16
gpus_per_node: null
array_parallelism: 32
