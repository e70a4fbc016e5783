_target_: neuromotion.data.Yosemite
root: ???
sequences: null  # a list of names; null is all
lead_in: 0  # earlier frames to watch first
sky: true  # whether the sky is scored
