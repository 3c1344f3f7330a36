"""Downloads the public records into a snapshot."""
