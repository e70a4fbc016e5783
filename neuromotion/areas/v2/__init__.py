"""V2: long contours, their junctions, their depth and their owners."""
