"""The exhibit for the entire docket, or for one state, channel or licensee, organized by the notice's questions."""
