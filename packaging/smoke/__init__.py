"""Tries what a build left in dist/ as a user would, away from the checkout."""
