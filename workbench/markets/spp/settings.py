"""SPP's settings. Its member-test deck moves every offer part together, so it cannot tell these apart."""

from workbench.core.tables.schema import Setting

SETTINGS = (
    Setting(
        "multi_day_rule",
        "Multi-day rule",
        {
            "dated": "applies from Operating Day Oct 1, 2023, when SPP began to apply it",
            "on": "applies on every day",
            "off": "does not apply, as before Oct 1, 2023: must-run intervals are normal",
        },
        labels={"dated": "From Oct 1, 2023", "on": "On every day", "off": "Off"},
    ),
    Setting(
        "evaluated_hours",
        "Which runs are multi-day",
        {
            "min-run-crosses": "a run is multi-day when it and its minimum run time both go on past Day 1",
            "run-crosses": "every run that goes on past Day 1 is multi-day",
            "first-commitment": "no run is multi-day: SCUC evaluated only the initial commitment",
        },
        open_reading=True,
        labels={
            "min-run-crosses": "Minimum run time passes Day 1",
            "run-crosses": "Any run that passes Day 1",
            "first-commitment": "None",
        },
    ),
    Setting(
        "offer_test",
        "Offer test",
        {
            "total": "the test fails when start-up, no-load and energy together are below mitigated",
            "any-part": "the test fails when any one of start-up, no-load and energy is below mitigated",
            "every-part": "the test fails when no part is above mitigated and at least one is below",
            "any-interval": "the test fails when no-load and energy are below mitigated in any one interval",
        },
        open_reading=True,
        labels={
            "total": "On the total",
            "any-part": "On any one part",
            "every-part": "On every part",
            "any-interval": "On any one interval",
        },
    ),
    Setting(
        "lesser_of",
        "Lesser of the two offers",
        {
            "part": "start-up, no-load and energy each take the lesser offer",
            "interval": "all three parts come from whichever offer sums lower in the interval",
        },
        open_reading=True,
        labels={"part": "Part by part", "interval": "Whole offer, by interval"},
    ),
    Setting(
        "ineligible_revenue",
        "Revenue of ineligible intervals",
        {
            "dropped": "an ineligible interval's revenue is left out, like its cost",
            "counted": "an ineligible interval's revenue still offsets the period's cost",
        },
        open_reading=True,
        labels={"dropped": "Left out", "counted": "Counted"},
    ),
    Setting(
        "carried_startup",
        "Start-up carried past the evaluated hours",
        {
            "by-class": "a start-up share is mitigated or lost with its interval",
            "whole": "every DA or RUC interval keeps its market start-up share, whatever its class",
        },
        open_reading=True,
        labels={"by-class": "Follows its hour", "whole": "Kept whole"},
    ),
    Setting(
        "offer_deadlines",
        "Offer deadlines",
        {
            "published": "day-ahead offers close at 09:30 on the day before, and real-time offers 30 minutes "
            "before the hour",
            "none": "a day-ahead offer counts up to 13:00 on the day before, and a real-time offer at once",
        },
        labels={"published": "As published", "none": "Late offers count"},
    ),
    Setting(
        "spp_market",
        "SPP market",
        {
            "integrated": "the Integrated Marketplace, where an OOME instruction sets limits and is paid",
            "weis": "the Western Energy Imbalance Service, where its limits allow for reserves, and it is not paid",
        },
        labels={"integrated": "Integrated Marketplace", "weis": "WEIS"},
    ),
)
