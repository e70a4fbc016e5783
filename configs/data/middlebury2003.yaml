_target_: neuromotion.data.Middlebury2003
root: ???
sequences: null  # a list of names; null is all
