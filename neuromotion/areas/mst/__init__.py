"""MST and beyond: the boundaries of motion, and the objects within them."""
