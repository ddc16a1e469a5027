"""Worker threads, and every device that keeps the window responsive beside them."""
