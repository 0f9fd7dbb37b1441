"""Short formulas that fit a table, of the kinds that handbooks hold."""
