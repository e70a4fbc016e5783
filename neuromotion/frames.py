"""What readers, writers and models agree on about a frame's values."""

LUMA_WEIGHTS = (0.299, 0.587, 0.114)
# Resampling overshoots 0..1 a little; 0..255 and -1..1 are far outside this.
RANGE_SLACK = 0.25
