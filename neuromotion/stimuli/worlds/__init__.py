"""A generic world of moving things, which resembles no experiment's display. `cortex` learns from it."""
