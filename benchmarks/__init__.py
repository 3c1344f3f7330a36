"""Benchmarks of speed, memory and accuracy. Speeds are reported as ratios within one run."""
