"""A page for each stage. `listing` has the stages of each kind of analysis."""
