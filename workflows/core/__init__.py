"""What every other subpackage builds on: a part's declaration, results, options, units and files."""
