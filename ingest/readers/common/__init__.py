"""Code that the readers share, for parsing cells, users' tables, pipe-delimited tables, datums and towers."""
