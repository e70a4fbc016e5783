_target_: neuromotion.data.Middlebury2014
root: ???
sequences: null  # a list of names; null is all
