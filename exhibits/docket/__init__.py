"""The exhibit of the whole docket, or of one state, channel or licensee, arranged by the notice's questions."""
