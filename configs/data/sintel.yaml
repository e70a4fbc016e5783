_target_: neuromotion.data.Sintel
root: ???
sequences: null  # a list of names; null is all
lead_in: 0  # earlier frames to watch first
rendering: clean  # or final
