"""Reports on a designed nighttime array, and on what arrays would do for all daytimers."""
