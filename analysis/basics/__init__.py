"""What every layer leans on: validated choices, grouping by codes, and the wording of lists and counts."""
