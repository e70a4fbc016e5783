_target_: neuromotion.data.Davis
root: ???
sequences: null  # a list of names; null is all
