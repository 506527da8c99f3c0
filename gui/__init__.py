"""The window. It edits recipes and shows what `analysis` makes of them."""
