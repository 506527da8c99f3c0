"""Crossed random intercepts. The term with the most levels has a diagonal block, which is eliminated first."""
