"""Day and critical-hours power, by 47 CFR §73.37 and §73.187."""
