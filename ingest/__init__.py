"""Reads input files into the contract tables, and holds the built-in sample and maps.

`download` gets the files, `recognize` identifies each one, `read` passes each to one of the `readers`, and
`reconcile` combines their results into one set of tables. No stage modifies its arguments. Each returns its result
with a `Ledger`, which records what happened to every input row.
"""
