"""Building blocks for all studies: the band, protected areas, nighttime interference, and result tables."""
