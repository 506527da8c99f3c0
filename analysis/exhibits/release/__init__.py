"""What may leave the program. Exhibits and sentences are written against a View, which must vouch for them."""
