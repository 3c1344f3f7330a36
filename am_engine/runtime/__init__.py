"""How the hot loops are compiled, and what is kept on disk for the next process."""
