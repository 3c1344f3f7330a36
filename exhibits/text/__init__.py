"""Words, numbers and small tables, which the terminal and every document share."""
