"""Builds the frozen application and its installer for the system that it runs on."""
