"""The exhibit of the whole docket, or of one state, channel or licensee, arranged by the notice's questions."""

from exhibits.docket.exhibit import add_docket
from exhibits.docket.view import Docket, Scope

__all__ = ["Docket", "Scope", "add_docket"]
