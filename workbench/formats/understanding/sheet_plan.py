"""Which tables a sheet feeds, and what it says once for all of its rows."""

from dataclasses import replace

from workbench.core.cases.market import Market
from workbench.formats.answers import CONSTANT, Decisions
from workbench.formats.converting.plan import TIME_KEYS, Block, offers_table
from workbench.formats.understanding import vocabulary
from workbench.formats.understanding.column_meanings import Profile
from workbench.formats.understanding.sheet_columns import SERIES_VALUE, WITHIN_A_DAY, SheetColumns
from workbench.formats.understanding.sheet_values import SheetValues
from workbench.formats.understanding.surroundings import Surroundings
from workbench.formats.understanding.unit_names import Roster
from workbench.formats.understanding.vocabulary import (
    says,
)
from workbench.formats.values.codes import code_of


class Planner(SheetColumns):
    """Works out one table's `plan`."""

    def __init__(
        self, block: Block, profiles: list[Profile], about: Surroundings, market: Market, roster: Roster,
        decisions: Decisions, wanted: str = "",
    ) -> None:  # fmt: skip
        super().__init__(block, profiles, about, market, roster, decisions, wanted)
        found = SheetValues(self)
        self.plan.values, self.by_values, self.unknown_fields = (
            found.values,
            found.by_figures,
            found.unknown_fields,
        )
        self._choose_tables()
        if "commitments" not in self.plan.tables:
            self.plan.keys.pop("commitment_status", None)
        if self.plan.tables:
            self._add_constants()
        used = {*self.plan.keys.values(), *(value.place for value in self.plan.values)}
        self.unused = [place for place in range(len(profiles)) if place not in used]

    def _choose_tables(self) -> None:
        plan, keys = self.plan, set(self.plan.keys)
        timed = (keys | {key for value in plan.values for key in value.meaning.fixed}) & WITHIN_A_DAY
        fed = {value.meaning.table for value in plan.values}
        if self.other:
            fed = {self.other.name}
        else:
            if not timed:
                fed -= {*SERIES_VALUE, "commitments"}
            if not any(value.meaning.name == "commitments.status" for value in plan.values):
                fed.discard("commitments")
            if not self._is_statement():
                fed.discard("statements")
            if "statements" in fed:
                fed = {"statements"}
            elif timed:
                fed |= self._commitments(fed)
            if (
                ("resource" in keys and "location" in keys and "statements" not in fed)
                or (self.block.is_form and "location" in keys)
                or (
                    "resource" in keys
                    and not keys & TIME_KEYS
                    and ("resources" in self.topics or fed == {"offers"})
                )
            ):
                fed.add("resources")
            is_list = "resource" not in keys or self.profiles[plan.keys["resource"]].is_distinct
            if ("resources" in fed and keys & TIME_KEYS and not is_list) or (
                "resources" in fed
                and "location" not in keys
                and not any(v.meaning.table == "resources" for v in plan.values)
                and "resources" not in self.topics
            ):
                plan.spare.add("resources")
        if (
            any("by_market" in value.meaning.fixed for value in plan.values)
            and "awards" in fed
            and not self.has_span()
        ):
            fed.add("meter")
        is_log = bool(fed & {"awards", "meter"}) or any(
            says(label, "revenue|mwp|margin") for label in self.labels
        )
        if is_log or says(self.about.tab, "summary|calc|calcs|calculation|recon|reconciliation|pivot"):
            plan.spare |= {"offers"} - self.topics  # its costs are likelier worked out than offered
        offers = offers_table(self.market)
        fed = {offers.name if name == "offers" and offers else name for name in fed}
        if self.wanted:
            fed = {self.wanted} | (
                fed if self.wanted in fed and self.wanted in ("resources", "offers") else set()
            )
            plan.spare.discard(self.wanted)
        declared = [table.name for table in self.market.tables if table.name in fed]
        plan.tables = sorted(declared, key=lambda name: (name in plan.spare, name not in self.topics))
        kept = {*plan.tables, *(["offers"] if offers and offers.name in plan.tables else [])}
        plan.values = [value for value in plan.values if value.meaning.table in kept]

    def _is_statement(self) -> bool:
        """An analyst's own figures for the same charges must not be taken for the operator's."""
        values = self.plan.values
        names = {value.meaning.name for value in values}
        is_said = "statements" in self.topics or bool(
            {"statements.statement", "statements.charge_type"} & names
        )
        is_headed = any(says(self.labels[value.place], "statement|s (?:7|53|120)") for value in values)
        return "statements.amount" in names and (is_said or is_headed)

    def _commitments(self, fed: set[str]) -> set[str]:
        keys, is_said = self.plan.keys, "commitments" in self.topics
        markets, is_headed = set(), False
        if "market" in keys:
            profile = self.profiles[keys["market"]]
            markets = {code_of("market", text) for text in profile.texts}
            is_headed = says(profile.header, "commit|status")
        if "commitment_status" in keys:
            markets |= {code_of("market", text) for text in self.profiles[keys["commitment_status"]].texts}
        is_typed = bool(markets & {"RUC", "SELF"}) or is_headed
        if (
            self.has_span()
            and (is_said or is_typed or not fed - {"resources"})
            and "offers" not in self.topics
        ):
            if not self.series_topic():
                self.plan.spare |= fed - {"resources"}
            return {"commitments"} if is_said or markets or self._is_headed_as_runs() else set()
        if (
            "market" in keys
            and (is_typed or is_said or (not fed and markets))
            and "offers" not in self.topics
        ):
            return {"commitments"}
        return set()

    def _is_headed_as_runs(self) -> bool:
        """A bare list of spans could as well be of outages."""
        other = "outages?|derates?|maintenance|tests?|curtailments?|holidays?"
        return not any(says(text, other) for text in (*self.about.headings, *self.labels))

    def _add_constants(self) -> None:
        plan, about = self.plan, self.about
        given = {*plan.keys, *(key for value in plan.values for key in value.meaning.fixed)}
        constants = plan.constants
        if not given & {"resource", "location"} or (
            "resource" not in given and plan.tables != ["prices"] and self.block.is_form
        ):
            constants["resource"] = about.resource(self.roster)
            constants["location"] = "" if "location" in given else about.stated("location")
        if "operating_day" not in given and (
            given & WITHIN_A_DAY
            or "statements" in plan.tables
            or (about.day() and "offers" in plan.tables and "resources" not in plan.tables)
        ):
            constants["operating_day"] = about.day()
        if "market" not in plan.keys:
            constants["market"] = about.said(vocabulary.market_in, "da|rt|ruc|self")
        if "kind" not in given:
            constants["kind"] = about.said(vocabulary.kind_in, "mit")
        if "statements" in plan.tables:
            constants["statement"] = about.first(vocabulary.statement_in)
            constants["charge_type"] = about.first(vocabulary.charge_type_in)
        for key, text in {**self.decisions.remembered, **self.decisions.said}.items():
            name = key.removeprefix(CONSTANT).rpartition(".")[2]
            if key.startswith(CONSTANT) and (key in self.decisions.said or not constants.get(name)):
                constants[name] = text
        plan.constants = {name: text for name, text in constants.items() if text}
        unit = about.first(vocabulary.unit_in, about.texts[:-1] or about.texts)
        plan.values = [
            replace(value, meaning=replace(value.meaning, unit=unit))
            if value.meaning.column == "mw" and value.meaning.table != "offers" and not value.meaning.unit
            else value
            for value in plan.values
        ]
        timed = [self.labels[place] for name, place in plan.keys.items() if name in WITHIN_A_DAY]
        across = [
            self.labels[value.place] for value in plan.values if set(value.meaning.fixed) & WITHIN_A_DAY
        ]
        plan.hours_are = about.first(vocabulary.edge_in, [*timed, *across[:1], *about.texts])
        if zone := about.first(vocabulary.zone_in, [*across[:1], *about.texts]):
            plan.zones[""] = zone

    def columns(self) -> dict[str, str]:
        """Each header's meaning, as an answer would spell it."""
        codes = {value.place: value.meaning.code for value in reversed(self.plan.values)}
        codes |= {place: name for name, place in self.plan.keys.items()}
        if market := self.plan.constants.get("market"):
            codes = {
                p: f"{c}:{'DA' if market == 'DA' else 'RT'}" if c == "prices.lmp" else c
                for p, c in codes.items()
            }
        return {label: codes.get(place, "") for place, label in enumerate(self.labels)}
