"""Documents, maps and workbooks for filing, drawn from the warehouse alone."""
