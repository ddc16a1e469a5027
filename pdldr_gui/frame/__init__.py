"""What stands around the pages: the question bar, the answer card and the checks."""
