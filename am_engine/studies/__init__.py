"""The allocation studies. Each works one channel at a time, on what `common` shares among them."""
