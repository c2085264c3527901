"""Linear algebra: polynomial, vectors, projectors, Jordan form and powers."""
