"""One module a format. A reader takes a file and returns a `Reading`: rows, rejects and warnings.

A new format needs a reader here and a line in `formats`. One that is not known by its header also needs a test
in `ingest.recognise`, and one that gives licences a place in `ingest.settle.licences.PRECEDENCE`.
"""
