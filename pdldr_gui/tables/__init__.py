"""Editable and read-only tables."""
