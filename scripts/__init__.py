"""Scripts that generate the data files and reference pages that the project ships."""
