"""One station's answer, tables, figures and exhibit."""
