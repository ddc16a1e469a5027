"""Remaining fatigue life by the probabilistic double linear damage rule."""
