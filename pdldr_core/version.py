"""The version of the application."""

VERSION = "0.3.0"
