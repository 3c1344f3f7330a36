"""A designed night array, and what arrays would give all the daytimers."""
