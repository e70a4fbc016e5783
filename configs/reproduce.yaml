defaults:
  - job
  - _self_

paper: null  # null runs every paper
claim: null  # null runs every claim
quick: false  # one display and fewer trials for each claim
robust: false  # also run each claim under every viewing condition
data_root: ${oc.env:NEUROMOTION_DATA,null}  # holds the outside data that a few claims need
overrides: []  # changes to every model, such as ['areas.mt.sigma_px=5']
lesions: null  # lesions of every model
