"""Who gains and who loses under each AM allocation alternative in FCC MB Docket 13-249.

`run` studies the stations and publishes a warehouse, `refresh` downloads the data first, and `sweep` adds a grid of
scenarios. `sql` and `connect` query the warehouse, and `compare` ranks the Commission's options. For one station,
`what_if` tries a change, `listen` predicts how often it is heard at a place, and `design` finds its best night array.
`exhibit` writes documents for filing, and `site` and `export` publish the results. `status`, `check_sources`,
`data_docs` and `restore` look after a nightly job. Each name is loaded on first use, so this import is fast.

Examples
--------
>>> import daytimer
>>> outcome = daytimer.run()
>>> gains = daytimer.sql("from answers.daytimers where call_sign = ?", parameters=["WMIC"])
"""

import lazy_loader as _lazy_loader

from daytimer import _hidden

_load, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name in __all__:
        _hidden.refuse_hidden_packages()
    return _load(name)
