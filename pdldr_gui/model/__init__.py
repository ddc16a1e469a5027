"""The open study, its edits, and the computation that follows it. There are no widgets here."""
