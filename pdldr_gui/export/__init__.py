"""Figures and the report as files."""
