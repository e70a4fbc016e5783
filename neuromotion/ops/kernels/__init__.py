"""Fused CPU twins of the operations in `ops`, module by module and name by name.

Each twin checks shapes, since its kernel does not check bounds. A kernel takes a range of
independent jobs first, so that threads can share them.
"""
