"""A study that chooses its own designs."""
