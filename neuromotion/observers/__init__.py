"""Scoring models against measurements from people and monkeys. `neuromotion.lab` has the public names."""
