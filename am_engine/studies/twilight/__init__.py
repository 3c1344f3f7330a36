"""Presunrise and postsunset power under 47 CFR §73.99."""
