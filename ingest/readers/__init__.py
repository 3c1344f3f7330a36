"""One module per file format. A reader takes a file and returns a `ParsedInput`: rows, rejects and warnings.

A new format needs a reader here and an entry in `formats`. If it cannot be identified by its header, it also needs
a content check in `ingest.recognize`. If it supplies licenses, it needs a rank in
`ingest.reconcile.licenses.PRECEDENCE`.
"""
