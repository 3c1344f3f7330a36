"""The allocation studies. Each works one channel at a time, on what `band` shares among them."""
