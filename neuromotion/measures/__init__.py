"""What the claims, the battery and the probes measure on a model and its percepts."""
