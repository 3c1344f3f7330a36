"""What every chart and map is drawn with."""
