"""Service gained and lost, by 47 CFR §73.182(d), (g) and (k)."""
