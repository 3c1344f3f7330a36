"""Text, number formats and small tables shared by the command line and all documents."""
