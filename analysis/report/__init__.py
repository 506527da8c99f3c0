"""Reports, and the files that assessment models read."""
