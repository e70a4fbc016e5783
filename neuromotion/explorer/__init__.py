"""A local page on which to change a display, cut a connection, and watch the cells."""
