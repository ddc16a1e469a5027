"""The main window: its steps, menus and help, assembled from the other packages."""
