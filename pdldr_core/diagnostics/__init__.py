"""What looks wrong in the specimens, the lives or the results, as warnings."""
