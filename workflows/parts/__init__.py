"""The built-in parts. Each has one folder, which is found by its name and exposes the part as `COMPONENT`."""
