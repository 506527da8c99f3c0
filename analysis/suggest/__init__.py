"""From a file to a proposed recipe: roles, Build my index, the papers' methods as templates, and many species."""
