"""What depends on the computer: folders, safe saving, threads, progress and library versions."""
