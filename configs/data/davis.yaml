_target_: neuromotion.data.Davis
root: ???
sequences: null  # a list of names; null is all
split: null  # a list in ImageSets, such as val or 2016/val; null is all
