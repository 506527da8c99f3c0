"""From a fit to a value for each year, with its uncertainty."""
