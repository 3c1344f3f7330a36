"""The summary, tables, figures and exhibit for one station."""
