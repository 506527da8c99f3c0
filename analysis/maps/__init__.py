"""Geography: projections, the coastline, polygons and doubtful positions. It knows nothing of trips."""
