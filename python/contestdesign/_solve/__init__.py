"""Designs, and tables of them."""
