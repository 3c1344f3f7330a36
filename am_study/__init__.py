"""The application: the pipeline that builds a run, and `Run`, which reads a published one. It never imports Prefect."""

import lazy_loader

# Commands such as `daytimer --help` import this package, and need neither DuckDB nor the engine.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
