"""Scripts that make the data and the reference pages that the project ships."""
