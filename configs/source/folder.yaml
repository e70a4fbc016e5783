_target_: neuromotion.training.FlowFolder
root: ???
