"""The Prefect server that flows run on: the one that the user names, or a temporary one."""
