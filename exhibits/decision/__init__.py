"""The comparison of options: its sentences, tables and chart, for the terminal, the docket exhibit and the site."""
