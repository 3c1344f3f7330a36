"""Daytime and critical-hours power under 47 CFR §73.37 and §73.187."""
