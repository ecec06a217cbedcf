"""Distributions, objectives, costs and contests."""
