"""Worker threads, and every device that keeps the window responsive beside them.

One rule holds throughout: only the window's thread uses Qt. docs/architecture.md gives the reason.
"""
