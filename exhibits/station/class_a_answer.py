"""The sentences that summarize a Class A station: the service that it would lose, and its role in emergency alerts."""

from exhibits.station.alerts import alerts_lost, describe_entry_point
from exhibits.station.losses import describe_largest_cause
from exhibits.station.measures import LOST, SKYWAVE_LOST, SKYWAVE_TODAY, StationMeasures
from exhibits.station.sensitivity import loss_uncertainty
from exhibits.text.paragraphs import sentence
from exhibits.text.spread import without_cases
from exhibits.text.wording import PERIODS, WHEN, grouped, sentences, single_tower_label


class ClassAAnswer:
    """Builds the sentences that summarize a Class A station. The proposal with the largest loss comes first."""

    def __init__(self, measures: StationMeasures) -> None:
        self._measures = measures
        self._tables = measures.tables
        self._words = measures.words
        self._station = measures.station
        self._call = measures.station.call_sign
        self._lead = measures.largest_loss(measures.subjects) if measures.subjects else "current"
        self._subjects = sorted(measures.subjects, key=lambda name: name != self._lead)

    @property
    def loses_nothing(self) -> bool:
        measures = self._measures
        return not any(
            measures.value("night", SKYWAVE_LOST, name) or measures.loss_periods(name)
            for name in self._subjects
        )

    def single_tower(self) -> str:
        """Warn that the figures are not those of the station's own antenna, or return "" if they are."""
        measures = self._measures
        shows_critical_hours = any(
            measures.value("critical_hours", LOST, name) for name in measures.proposals
        )
        periods = [
            name for name in self._tables.unknown_arrays if name != "critical_hours" or shows_critical_hours
        ]
        label = single_tower_label(periods)
        return sentence("station.single_tower", call=self._call, label=label) if label else ""

    def _no_loss(self, one_tower: bool = False) -> str:
        under = self._words.under(self._measures.subjects)
        return sentence("station.no_loss", call=self._call, one_tower=one_tower, under=under)

    def _today(self) -> str:
        skywave, night, day = (
            None if people is None else without_cases(people, "people")
            for people in (
                self._measures.skywave_listeners_today(),
                *map(self._measures.people_today, ("night", "day")),
            )
        )
        return sentence("station.class_a_today", call=self._call, skywave=skywave, night=night, day=day)

    def skywave(self) -> str:
        """Describe the skywave audience and its loss. For a station that loses nothing, say so first."""
        measures = self._measures
        if not self._subjects:
            return self._today()
        if self.loses_nothing:
            return sentences(self._no_loss(), self._today())
        today = measures.figure("night", SKYWAVE_TODAY, self._lead)
        if today is None:
            return ""
        losses = sorted(
            measures.outcomes("night", SKYWAVE_LOST), key=lambda loss: self._lead not in loss.names
        )
        unchanged = [name for name in measures.subjects if not measures.value("night", SKYWAVE_LOST, name)]
        return sentence(
            "station.skywave",
            call=self._call,
            today=today,
            losses=losses,
            is_measurable=any(map(measures.has_skywave_loss, self._subjects)),
            unchanged=self._words.under(unchanged) if unchanged else "",
        )

    def _groundwave_losses(self, scenario: str) -> tuple[tuple[str, str], ...]:
        return tuple(
            (str(self._measures.figure(period, LOST, scenario)), WHEN[period])
            for period in self._measures.loss_periods(scenario)
        )

    def groundwave(self) -> str:
        """Describe the loss of primary service in each period, and its largest cause."""
        measures = self._measures
        if self.loses_nothing:
            return ""
        losing = [name for name in self._subjects if measures.loss_periods(name)]
        parts = [
            sentence(
                "station.groundwave",
                call=self._call,
                under=self._words.under([name for name in measures.subjects if name in names]),
                losses=losses,
                is_first=index == 0,
            )
            for index, (losses, names) in enumerate(grouped(losing, self._groundwave_losses).items())
        ]
        if losing:
            period = measures.loss_periods(losing[0])[0]
            parts.append(describe_largest_cause(self._tables, period, losing[0], len(self._subjects) == 1))
        unchanged = [
            WHEN[period]
            for period in PERIODS
            if measures.change(self._lead, period)
            and not any(measures.value(period, LOST, name) for name in losing)
        ]
        if unchanged:
            parts.append(
                sentence(
                    "station.groundwave_kept",
                    call=self._call,
                    periods=unchanged,
                    has_loss=bool(losing),
                    under=self._words.under(measures.subjects),
                    is_only_proposal=len(self._subjects) == 1,
                )
            )
        return sentences(*parts)

    def uncertainty(self) -> str:
        return loss_uncertainty(self._measures, self._lead) if self._subjects else ""

    def alerts(self) -> str:
        return sentences(
            describe_entry_point(self._tables, self._station, self._subjects),
            alerts_lost(self._tables, self._station, self._subjects),
        )

    def findings(self) -> list[str]:
        if not self._tables.has_population:
            return [self.alerts()]
        return [
            self.single_tower(),
            self.skywave(),
            self.groundwave(),
            self.alerts(),
            self.uncertainty(),
        ]

    def headline(self) -> str:
        """Return the summary in one sentence: the skywave loss, or else the first loss of primary service."""
        measures = self._measures
        if not self._tables.has_population:
            return ""
        if not self._subjects:
            return self._today()
        if self.loses_nothing:
            return self._no_loss(one_tower=bool(self.single_tower()))
        periods = measures.loss_periods(self._lead)
        is_skywave = measures.has_skywave_loss(self._lead) or not periods
        period = "night" if is_skywave else periods[0]
        outcomes = measures.outcomes(period, SKYWAVE_LOST if is_skywave else LOST)
        loss = next(outcome for outcome in outcomes if self._lead in outcome.names)
        one_tower = measures.is_single_tower(period)
        if is_skywave:
            return sentence("station.skywave_headline", call=self._call, loss=loss, one_tower=one_tower)
        facts = {"verb": "lose", "whose": f"{self._call}'s", "when": WHEN[period], "one_tower": one_tower}
        return sentence("station.people", outcomes=[loss], **facts)
