"""V1: oriented and end-stopped cells, the detectors of motion and disparity, and their competition."""
