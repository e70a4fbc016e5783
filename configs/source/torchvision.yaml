_target_: neuromotion.training.TorchvisionFlow
dataset:
  _target_: torchvision.datasets.Sintel
  root: ???
