"""The immutable objects that users hold. They validate, cache and delegate."""
