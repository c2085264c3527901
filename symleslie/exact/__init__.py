"""Numbers: reading them, naming roots, enclosing and deciding. Knows nothing of populations."""
