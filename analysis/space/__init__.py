"""The spatio-temporal index: a spatial field and yearly fields on a mesh, summed over a grid of cells."""
