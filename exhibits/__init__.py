"""Documents, maps and the site. A `Run` goes in and a document comes out; nothing here decides a result."""
