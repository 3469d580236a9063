"""The words by which publishers label what is not data, and the names that series get from their labels."""

import re
from collections.abc import Sequence
from typing import Any

from pymc_dsge.io.numerals import is_missing, is_number
from pymc_dsge.io.table import bare

# Each labels a row or column that says something about the series, but does not name them.
_DESCRIPTIONS = re.compile(
    r"(series|data|base|collection|publication|release|nextrelease|last|start|end|pre|seasonal)?"
    r"(desc|descriptions?|comments?|remarks?|notes?|sources?|types?|freq|frequency|adjustment|units?|updated?)"
    r"|currency|ccy|unitofmeasure|uom|(unit)?(mult|multiplier)|scal(e|ing|arfactor)|magnitude|decimals|factors"
    r"|t(ransform(ation)?s?|codes?)|noobs|collectionmonth|(series)?(start|end)|importantnotes|aggregation|einheit"
    r"|(start|end|publication|release)date|nextrelease|unit(code|s?label)"
)
_CODES = re.compile(r"(series|indicator|variable)?(codes?|id|key)|cdid|mnemonics?|tickers?|symbols?|variables?|h03")
_FLAGS = re.compile(r"flag|status|footnote|comment|remark|updated?$|^obs(?!value)|^notes?$|^action$|^terminated$")
UNITS = re.compile(
    r"usd|eur|gbp|chf|zar|jpy|cny|[a-z]{0,2}[$€£]"
    r"|%|per ?cent|pct|index|level|ratio|rand|(m|b|tr)illions?|[mb]n|n?sa|saar",
    re.I,
)


def describes(label: Any) -> bool:
    """Haver's labels, such as .DESC and .T1, begin with a full stop."""
    if not isinstance(label, str):
        return False
    return bool(re.fullmatch(r"\.[A-Za-z]\w*", label) or _DESCRIPTIONS.fullmatch(bare(label)))


def is_code(label: Any) -> bool:
    return isinstance(label, str) and _CODES.fullmatch(bare(label)) is not None


def is_flag(label: str) -> bool:
    """Whether it heads remarks on single observations."""
    return _FLAGS.search(bare(label)) is not None


def as_label(cell: Any) -> str:
    return "" if cell is None else f"{cell:.12g}" if isinstance(cell, float) else str(cell)


def series_names(headings: Sequence[str], keys: Sequence[tuple[str, ...]]) -> list[str]:
    """A name for each row of labels: the fewest that tell the rows apart, with codes preferred, joined by stops."""

    def is_wordy(j: int) -> bool:
        return not describes(headings[j]) and any(key[j] and not is_number(key[j]) for key in keys)

    def rank(j: int) -> tuple[Any, ...]:
        labels, heading = [key[j] for key in keys if not is_missing(key[j] or None)], bare(headings[j])
        spaceless = not any(" " in label for label in labels)
        of_series = re.search("indicator|series|variable|item", heading) is not None
        return spaceless, is_code(heading), of_series, all(label.isupper() for label in labels), -j

    def distinct(columns: Sequence[int]) -> int:
        return len({tuple(key[j] for j in columns) for key in keys})

    chosen: list[int] = []
    everything = range(len(headings))
    for pool in [j for j in everything if is_wordy(j)], list(everything):
        while pool and (not chosen or distinct(chosen) < distinct(chosen + pool)):
            chosen.append(max(pool, key=lambda j: (distinct([*chosen, j]), rank(j))))
    return [".".join(key[j] for j in sorted(chosen) if key[j]) for key in keys]
