"""Seeded draws, and the quantiles and design lives that are read from them."""
