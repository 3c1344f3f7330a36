"""What a listener really hears: the share of hours above noise and interference. It sets no limit."""
