"""Outside files, read into the contract tables; and the built-in sample and maps."""
