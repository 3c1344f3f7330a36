"""The exhibit for a Class A station."""
