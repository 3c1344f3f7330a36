"""One exhibit for several stations, selected by call sign, licensee or state."""
