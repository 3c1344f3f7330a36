"""How much of the band a run studied, and so what may be said of it."""

from dataclasses import dataclass

from am_study import Run
from exhibits.text.paragraphs import sentence


@dataclass(frozen=True)
class Extent:
    """`frequencies` are those of a narrowed run. `is_whole_list`: the sources hold every US station."""

    frequencies: str | None
    is_whole_list: bool

    @classmethod
    def of(cls, run: Run) -> "Extent":
        return cls(run.info.frequencies, run.is_whole_list)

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
