"""The drafts of all sheets as the market's tables. What one sheet lacks is taken from the others, or guessed."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from workbench.core.cases.case import Piece
from workbench.core.clock import FIRST_DAY, HOUR, NO_TIME
from workbench.core.lazy import lazy
from workbench.core.problems import Problem, Severity
from workbench.core.tables.schema import Table
from workbench.core.tables.sources import PROPOSED, Source, origin_of, sources_in
from workbench.formats.answers import NO, YES, Decisions, yes_or_no
from workbench.formats.converting.plan import Draft, offers_table
from workbench.formats.options import ReadOptions
from workbench.formats.understanding import whole_commitments, whole_series
from workbench.formats.understanding.aliases import Aliases
from workbench.formats.understanding.known import Known
from workbench.formats.understanding.meter_sign import MeterSign
from workbench.formats.understanding.unit_names import Likeness, Roster
from workbench.formats.understanding.vocabulary import charge_type_in
from workbench.formats.understanding.whole_offers import OfferParts
from workbench.formats.understanding.whole_resources import locate_resources, whole_resources


def economic_maximums(offers: pd.DataFrame) -> dict[str, float]:
    sizes = offers.groupby("resource")["eco_max"].max() if "eco_max" in offers else pd.Series()
    return dict(sizes[sizes > 0])


def _framed(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    return table.frame({name: rows[name].to_numpy() for name in (*table.names, "origin") if name in rows})


@dataclass(eq=False)
class WholeCase:
    known: Known
    aliases: Aliases
    options: ReadOptions
    sources: dict[int, Source]
    last_source: int  # of all sheets, read or not yet
    notes: str  # the text around the tables
    _drafts: dict[str, list[Draft]] = field(default_factory=lambda: defaultdict(list))
    _whole: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def decisions(self) -> Decisions:
        return self.aliases.decisions

    @property
    def roster(self) -> Roster:
        return self.aliases.roster

    def pieces(self, drafts: list[Draft]) -> list[Piece]:
        market, offers = self.known.market, offers_table(self.known.market)
        for draft in drafts:
            if len(draft.rows):
                self._drafts[draft.table.name].append(draft)
        self._name_resources()
        for draft in self._drafts["awards"]:
            if "mw" in draft.rows:
                _right_awards(draft)
        self._list_commitments()
        if offers and self._drafts[offers.name]:
            self._whole[offers.name] = self._offers(offers)
        self._locate()
        self._list_resources()
        self._settle_series()
        for draft in self._drafts["statements"]:
            _respell_statement(draft)
        rest = [
            d for name, own in self._drafts.items() if name not in (*self._whole, "resources") for d in own
        ]
        return [
            *(
                Piece(market.table(name), _framed(market.table(name), rows))
                for name, rows in self._whole.items()
            ),
            *(Piece(draft.table, _framed(draft.table, draft.rows)) for draft in rest),
        ]

    def _name_resources(self) -> None:
        for name, drafts in self._drafts.items():
            for draft in drafts:
                if "resource" in draft.rows and "resource" in draft.table and self.roster.locations:
                    spellings = list(draft.rows["resource"].unique())
                    if draft.table["resource"].refers_to or name == "resources":
                        names = self.aliases.settled(spellings, draft.table.is_series or name == "statements")
                    else:
                        names = self.aliases.likely(spellings)
                    draft.rows = self.aliases.renamed(draft.rows, names, draft.name)
                    for new in set(draft.rows["resource"].unique()) - {""} - set(self.roster.locations):
                        self.roster.add(new)
            drafts[:] = [draft for draft in drafts if len(draft.rows)]

    def _list_commitments(self) -> None:
        known, clock = self.known, self.known.market.clock
        if known.market.name != "spp":
            return
        awards = [draft.rows for draft in self._drafts["awards"] if "mw" in draft.rows]
        awarded = whole_commitments.awarded_hours(pd.concat([known.in_files("awards"), *awards]))
        table = known.market.table("commitments")
        listed = [
            _framed(table, whole_commitments.commitments_of(draft, awarded, clock))
            for draft in self._drafts["commitments"]
        ]
        if "commitments" not in known.unread:
            in_files = pd.concat([known.in_files("commitments"), *listed])
            proposed = whole_commitments.from_awards(
                awarded, in_files, known.in_case("commitments"), self.decisions, clock
            )
            if proposed is not None:
                listed.append(self._marked_as_proposed(_framed(table, proposed)))
        if listed:
            self._whole["commitments"] = pd.concat(listed, ignore_index=True)

    def _marked_as_proposed(self, rows: pd.DataFrame) -> pd.DataFrame:
        """With a source of their own, so that they can give way to a later import."""
        for number in sources_in(rows["origin"].to_numpy()):
            awards = self.sources[number]
            self.sources[number + self.last_source] = Source(awards.name + PROPOSED, awards.checksum)
        return rows.assign(origin=rows["origin"] + origin_of(self.last_source, 0))

    @lazy
    def _commitments(self) -> pd.DataFrame:
        if self.known.market.name != "spp":
            return pd.DataFrame(columns=["resource", "market", "start"])
        return pd.concat([self.known.rows("commitments"), self._whole.get("commitments")])

    def _first_start(self) -> int:
        """From when an offer that has no date holds: the first day that these files speak of."""
        frames = [draft.rows for drafts in self._drafts.values() for draft in drafts]
        frames += [piece.rows for piece in self.known.pieces]
        for among in (frames, [self._commitments]):
            starts = [rows.loc[rows["start"] != NO_TIME, "start"].min() for rows in among if "start" in rows]
            if starts := [start for start in starts if start == start]:
                clock = self.known.market.clock
                return clock.day_start(clock.day_of(int(min(starts))))
        return self.known.market.clock.day_start(FIRST_DAY + 2)

    def _offers(self, table: Table) -> pd.DataFrame:
        drafts = self._drafts[table.name]
        given = {name for draft in drafts if not draft.spare for name in draft.rows}
        if any(name.startswith("startup") for name in given):
            given |= {"startup", "startup_hot", "startup_intermediate", "startup_cold"}
        values = given - {*table.key, "end", "origin", "segment"}
        for draft in drafts:
            if draft.spare and values & set(draft.rows):
                words = "Its offer figures are left out where another sheet gives the offers."
                draft.decisions.assume("spare offers", words, moves_money=True)
        parts = [
            draft.rows.drop(columns=values & set(draft.rows)) if draft.spare else draft.rows
            for draft in drafts
        ]
        parts = [rows for rows in parts if set(rows) - {*table.key, "end", "origin", "segment"}] or parts
        first = self._first_start()
        joiner = OfferParts(
            table, self.decisions, self.sources, first, self.known.rows(table.name), self.notes
        )
        committed = self._commitments
        rows = joiner.whole(parts, set(committed.loc[committed["market"] == "RUC", "resource"]))
        self.aliases.warnings += joiner.warnings
        # A sheet that needed no guess may hold the very offers that a list of units adds to.
        stated = pd.MultiIndex.from_frame(self.known.in_files(table.name)[list(table.key)])
        is_stated = pd.MultiIndex.from_frame(rows[list(table.key)]).isin(stated)
        if is_stated.any():
            message = "offers that another sheet gives whole were read from that sheet alone"
            self.aliases.warnings.append(Problem(Severity.WARNING, message, drafts[0].name))
        return rows[~is_stated]

    @lazy
    def _all_offers(self) -> pd.DataFrame:
        table = offers_table(self.known.market)
        return (
            pd.concat([self.known.rows(table.name), self._whole.get(table.name)]) if table else pd.DataFrame()
        )

    def _locate(self) -> None:
        """Prices may be kept by unit, or under another spelling of its location."""
        if not self.known.declares("prices"):
            return
        drafts, roster = self._drafts["prices"], self.roster

        def priced() -> set[str]:
            own = (draft.rows[name].unique() for draft in drafts if (name := _priced_by(draft)))
            return set().union(*self.known.priced.values(), *own) - {""}

        new = Roster({name: place for name, place in roster.locations.items() if name not in self._held})
        new.other_names = roster.other_names
        locate_resources(new, priced, self.decisions)
        for name, place in new.locations.items():
            roster.add(name, place)
        for draft in drafts:
            draft.rows = self._by_location(draft)

    def _by_location(self, draft: Draft) -> pd.DataFrame:
        rows, roster = draft.rows, self.roster
        places = sorted(set(roster.locations.values()) - {""})
        if not (by := _priced_by(draft)):
            if len(places) > 1:
                words = "Prices that name no location are the prices of every resource."
                draft.decisions.assume("one price for all", words, moves_money=True)
            return pd.concat([rows.assign(location=place) for place in places or [""]], ignore_index=True)
        spellings = list(rows[by].unique())
        found = {}
        for spelling in spellings[:500]:
            name = self.aliases.answered(spelling)
            match = roster.match(spelling) if spelling and spelling not in places else None
            place = roster.locations.get(name or (match.resource if match else ""))
            if not match or not place or (place in spellings and match.likeness < Likeness.SAME):
                continue
            if match.likeness < Likeness.SAME:
                place = roster.locations.get(self.aliases.matched(spelling, match))
            found[spelling] = place or spelling
        return rows.assign(location=rows[by].replace(found).astype(object))

    @lazy
    def _held(self) -> set[str]:
        return set(self.known.rows("resources")["resource"]) if self.known.declares("resources") else set()

    def _list_resources(self) -> None:
        known = self.known
        if not known.declares("resources"):
            return
        lists = [d.rows for d in sorted(self._drafts["resources"], key=lambda draft: draft.spare)]
        new = set(self.roster.locations) - self._held
        mentions = [
            draft.rows.loc[draft.rows["resource"].isin(new), ["resource", "origin"]].drop_duplicates(
                "resource"
            )
            for name, drafts in self._drafts.items()
            for draft in drafts
            if new and name != "prices" and "resource" in draft.rows
        ]
        table = known.market.table("resources")
        listed = pd.concat([table.frame(), *(_framed(table, rows) for rows in (*lists, *mentions))])
        listed = listed[~listed["resource"].isin(["", *known.in_files("resources")["resource"]])]
        if len(listed):
            held = known.in_case("resources")
            rows = whole_resources(table, listed, held, self.roster, self._all_offers, self.decisions)
            self._whole = {"resources": rows, **self._whole}

    @lazy
    def sizes(self) -> dict[str, float]:
        return economic_maximums(self._all_offers)

    def _settle_series(self) -> None:
        sizes = self.sizes
        if prices := self._drafts["prices"]:
            places = set(self.roster.locations.values())
            priced = {market for market, names in self.known.priced.items() if names & places}
            committing = set(self._commitments["market"])
            whole_series.name_price_markets(prices, self.options.price_market, priced, committing)
        for table in (table for table in self.known.market.tables if table.is_series):
            drafts = self._drafts[table.name] = [d for d in self._drafts[table.name] if len(d.rows)]
            for draft in drafts:
                draft.rows = draft.rows.assign(**{name: "" for name in table.key if name not in draft.rows})
                if "resource" in table:
                    whole_series.in_megawatts(draft, sizes)
                whole_series.note_held_values(draft)
                if table.name == "meter" and "mw" in draft.rows:
                    given, warnings = self.options.meter_sign, self.aliases.warnings
                    draft.rows = MeterSign(draft.name, draft.decisions, given, sizes, warnings).righted(
                        draft.rows
                    )
            whole_series.one_sheet_an_hour(drafts)


def _priced_by(draft: Draft) -> str:
    return next(
        (name for name in ("location", "resource") if name in draft.rows and draft.rows[name].any()), ""
    )


def _right_awards(draft: Draft) -> None:
    mw = draft.rows["mw"]
    words = "The awards show generation as negative."
    if (mw < 0).sum() > (mw > 0).sum() and draft.decisions.confirm(
        "award sign", words, "Negative awards stay negative", moves_money=True
    ):
        draft.rows = draft.rows.assign(mw=0 - mw)
    if 0 < draft.seconds < HOUR:  # an hour's award, repeated beside each five minutes
        draft.rows = draft.rows.assign(start=(hour := draft.rows["start"] // HOUR * HOUR), end=hour + HOUR)
        draft.seconds = HOUR


def _respell_statement(draft: Draft) -> None:
    rows = draft.rows
    if "charge_type" not in rows or "amount" not in rows:
        return
    names = {text: name for text in rows["charge_type"].unique() if (name := charge_type_in(text))}
    worded = {text: name for text, name in names.items() if not text.endswith("Amt")}
    for text, name in list(worded.items())[:20]:
        if draft.decisions.confirm(
            f"charge:{text}", f"“{text}” is the charge type {name}.", f"“{text}” is another charge"
        ):
            rows = rows.assign(charge_type=rows["charge_type"].replace(text, name).astype(object))
    paid = rows.loc[rows["charge_type"].isin(names.values()), "amount"]
    said = draft.decisions.answer("statement sign")
    if said == YES or ((paid > 0).any() and not (paid < 0).any()):
        words = "The statement shows what is paid to you as positive."
        choices = yes_or_no(words[:-1], "The statement shows what is paid to you as negative")
        best = NO if (paid < 0).sum() > (paid > 0).sum() else YES
        if (
            best == YES
            and draft.decisions.decide("statement sign", YES, words, choices, moves_money=True) == YES
        ):
            rows = rows.assign(amount=np.asarray(0 - rows["amount"]))
    draft.rows = rows
