"""Night power, by 47 CFR §73.182."""
