"""A table with its roles: the thing that steps filter and models fit."""
