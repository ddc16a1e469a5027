"""Reproduces the figures of docs/validation.md."""
