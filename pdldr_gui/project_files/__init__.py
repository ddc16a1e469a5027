"""Opening, importing, saving and recovering studies."""
