"""Nighttime power under 47 CFR §73.182."""
