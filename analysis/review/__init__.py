"""A review panel's questions: why the index differs from the nominal, whether the model fits, and what if."""
