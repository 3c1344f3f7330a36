"""How much of the band a run studied, and so what may be said of it."""

from dataclasses import dataclass

from exhibits.text.wording import capitalised
from warehouse.store import Connection, rows

CUT_OFF = "any station would be left with no AM Primary Entry Point"


@dataclass(frozen=True)
class Extent:
    """`frequencies` are those of a narrowed run. `is_whole_list`: the sources hold every US station."""

    frequencies: str | None
    is_whole_list: bool

    @classmethod
    def of(cls, connection: Connection) -> "Extent":
        query = "SELECT frequencies, is_whole_list() AS is_whole_list FROM runs ORDER BY run_id DESC LIMIT 1"
        return cls(**rows(connection, query)[0])

    @property
    def is_whole_band(self) -> bool:
        return self.is_whole_list and not self.frequencies

    @property
    def _studied(self) -> str:
        if self.is_whole_list:
            return f"only the stations on {self.frequencies} kHz were studied"
        return (
            "only some US stations" + f" on {self.frequencies} kHz" * bool(self.frequencies) + " were studied"
        )

    @property
    def of_totals(self) -> str:
        """To go before any total. Empty for the whole band."""
        if self.is_whole_band:
            return ""
        return f"{capitalised(self._studied)}, so every total is of those stations alone, and is not the nation's."

    def unknown(self, whether: str) -> str:
        """In place of a claim that needs the whole band."""
        return f"Whether {whether} is not known, since {self._studied}."
