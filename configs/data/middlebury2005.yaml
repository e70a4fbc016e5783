_target_: neuromotion.data.Middlebury2005
root: ???
sequences: null  # a list of names; null is all
