_target_: neuromotion.data.CDnet
root: ???
sequences: null  # a list of names; null is all
