"""What the studies share: the band, protected areas, night interference, and result tables."""
