"""Who gains and who loses under each AM allocation alternative in FCC MB Docket 13-249."""
