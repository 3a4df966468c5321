"""Files that list the stacks of single bays: benchmark instances, JSON, grids and arrays."""
