"""The right-hand side of a stage: one scrolling page of tables and figures."""
