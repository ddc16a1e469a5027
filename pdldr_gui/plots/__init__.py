"""Figures on the screen. The only importer of pyqtgraph."""
