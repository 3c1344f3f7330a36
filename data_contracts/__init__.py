"""Every table and column, declared once. The DDL, comments, checks and data dictionary all come from here."""
