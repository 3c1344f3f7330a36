"""How much of the AM band a run covered, which limits the conclusions that can be drawn from it."""

from dataclasses import dataclass

from am_study import Run
from exhibits.text.paragraphs import sentence


@dataclass(frozen=True)
class Extent:
    """The coverage of a run.

    `frequencies` lists the channels studied, or is None if the run was not restricted. `is_whole_list` is true if
    the sources include every US station. `why_fm_is_not_counted` is None if AM and FM services were counted together.
    """

    frequencies: str | None
    is_whole_list: bool
    why_fm_is_not_counted: str | None

    @classmethod
    def of(cls, run: Run) -> "Extent":
        return cls(run.info.frequencies, run.is_whole_list, run.why_fm_is_not_counted)

    @property
    def is_whole_band(self) -> bool:
        return self.is_whole_list and not self.frequencies

    @property
    def totals_warning(self) -> str:
        """The warning to print before any total. It is empty if the run covered the entire band."""
        return "" if self.is_whole_band else sentence("extent.totals", studied=self.studied)

    @property
    def studied(self) -> str:
        """A clause that states which stations were studied."""
        return sentence("extent.studied", frequencies=self.frequencies, is_whole_list=self.is_whole_list)
