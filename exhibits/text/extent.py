"""How much of the band a run studied, and so what may be said of it."""

from dataclasses import dataclass

from exhibits.text.paragraphs import sentence
from warehouse.store import Connection, rows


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
    def of_totals(self) -> str:
        """To go before any total. Empty for the whole band."""
        return "" if self.is_whole_band else sentence("extent.totals", studied=self.studied)

    @property
    def studied(self) -> str:
        return sentence("extent.studied", frequencies=self.frequencies, is_whole_list=self.is_whole_list)
