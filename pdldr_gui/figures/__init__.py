"""Each figure, defined once and without Qt, for the screen, the image files and the CSV."""
