"""A project: analyses with their data and their slow results."""
