"""Bounds that allow for few specimens and for the rule's own error (docs/method.md)."""
