"""Markets, kinds of offer and the like, as analysts word them. Each parser gives None for other text."""

import re
from functools import lru_cache

from workbench.formats.values.text import key

COMMITTED = "?"  # by a market that the cell does not name
_SPELLINGS = {
    "market": (
        ("", r"|0|n|no|false|off(line)?|none|na|out(age)?|un(available|committed)|not(committed|run).*|idle|"
             r"avail(able)?|reserveshutdown|rs|forcedoutage|plannedoutage|both|all|da(and)?rt|rtda"),
        ("SELF", r".*self.*|s|ss|sc|mr|mustrun"),
        ("RUC", r".*ruc.*|.*reliab.*|r|manual|local"),
        ("RT", r"(rt|realtime)(bm|m)?(market|mkt|offer|commit(ment|ted)?|balancing(market)?|lmp|price|5min)?"),
        ("DA", r"(spp)?(da|dayahead)m?(market|mkt)?(offer|commit(ment|ted)?|award(ed)?|cleared|hourly|lmp|price|"
               r"econ(omic)?)?|d|m|market|mkt|econ(omic)?|scuc|cleared"),
        (COMMITTED, r"1|y|yes|true|x|c|on(line)?|committed|run(ning)?"),
    ),
    # Beside a column of markets. "Market" and "Economic" say only that the unit did not commit itself.
    "commitment_status": (("BY_MARKET", r"m|market|mkt|econ(omic)?|scuc|cleared"),),
    "kind": (
        ("mitigated", r"mit(ig(ated|ation)?)?(offer|curve)?|cost(based)?(offer)?|reference|y|yes|true|1"),
        ("market", r"|(market|mkt|price)(based)?(offer|curve)?|offer(ed)?|submitted|energy|regular|normal|"
                   r"unmitigated|standard|n|no|false|0"),
    ),
    "curve": (
        ("", r""),
        ("slope", r"slope[ds]?|linear|(piecewise|pw)linear|interpolated?|sl?|y|yes|true|1"),
        ("block", r"block(ed|s)?|blk|step(ped|s|wise)?|stair.*|b|n|no|false|0"),
    ),
    "row_status": (
        ("void", r".*(cancel|void|withdr[ae]w|rescind|supersed|reject|delet|retract).*|cxl|draft"),
    ),
}  # fmt: skip


@lru_cache(maxsize=1 << 12)
def code_of(name: str, text: str) -> str | None:
    spelled = key(text[:200])
    return next((code for code, pattern in _SPELLINGS[name] if re.fullmatch(pattern, spelled)), None)


def statement_of(text: str) -> str:
    """'S7' for 'S007', '7' and 'Initial'; other text as it is."""
    if found := re.search(r"(?<![a-z\d])(?:s[ -]?)?0*(7|53|120)(?!\d)", text, re.I):
        return text if re.match(r"r\d", text, re.I) else f"S{found[1]}"
    return {"initial": "S7", "final": "S53"}.get(key(text).removesuffix("statement"), text)
