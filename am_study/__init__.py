"""The application: the pipeline that builds a run, and `Run`, which reads a published one. It never imports Prefect."""
