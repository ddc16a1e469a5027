"""Settings, bundled files, colours and the glossary."""
