"""What every other package uses: errors, checks, progress, limits, and numbers as text."""
