"""What the readers share: cells as values, typed and pipe-delimited tables, datums, and towers."""
