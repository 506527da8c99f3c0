"""Design matrices, families, solvers, selection and fit checks."""
