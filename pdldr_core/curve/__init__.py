"""The S-N question: the curve with its bounds, the life at a load and the strength at a life."""
