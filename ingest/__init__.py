"""Outside files, read into the contract tables; and the built-in sample and maps.

`download` brings the files, `recognise` tells what each is, `read` hands each to one of the `readers`, and
`settle` makes one set of tables of what they return. Each stage returns its result, with the `Ledger` of what
has become of every input row, and changes nothing that it is given.
"""
