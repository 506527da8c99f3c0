"""Groups of controls that a stage holds, each with a job of its own."""
