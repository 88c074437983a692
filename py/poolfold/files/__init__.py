"""Read the files that labs have, and read and write run files. No algorithm is known here."""
