"""What a listener actually hears: the share of hours that a signal is above noise and interference. It limits no power."""
