"""Whether the series of a study differ in life, and by what factor (docs/series.md)."""
