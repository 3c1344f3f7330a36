"""What is checked and added before a run is published."""
