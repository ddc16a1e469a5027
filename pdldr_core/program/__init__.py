"""Load programs of many blocks, run once or repeated until failure."""
