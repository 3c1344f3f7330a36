"""The design of a night array: the directions to protect, the people to serve, the search, and its confirmation."""
