"""Speed and memory, as ratios within one run; and the plain calculations that the engine is held to."""
