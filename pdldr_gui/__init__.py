"""The desktop application. Nothing in this package is public API."""
