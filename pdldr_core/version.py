"""The version of the application."""

VERSION = "0.2.0"
