"""Recreational landings before modern surveys, by the FHWAR census method."""
