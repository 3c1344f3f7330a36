"""The allocation studies. Each one calculates a channel at a time, using the building blocks in `common`."""
