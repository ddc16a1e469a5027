"""The frozen description of a study, which is also the project file's schema, and what must hold of it."""
