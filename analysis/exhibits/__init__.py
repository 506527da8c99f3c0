"""Results as tables and charts, each with its caption and alt text. `catalog` lists those of each stage."""
