"""Presunrise and postsunset power, by 47 CFR §73.99."""
