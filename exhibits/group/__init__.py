"""One document for several stations: a list of call signs, a licensee's or a state's."""
