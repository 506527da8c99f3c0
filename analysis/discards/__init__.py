"""Commercial discards: a rate from observer trips, times the effort of logbook trips."""
