"""Day counts and instants, whose period depends on an origin or a time zone that a file seldom states."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from pymc_dsge.errors import DataError, warn
from pymc_dsge.io.table import show

# The ordinal of each program's day 0.
ORIGINS = {
    "excel": date(1899, 12, 30).toordinal(),
    "matlab": -366,
    "stata": date(1960, 1, 1).toordinal(),
    "unix": date(1970, 1, 1).toordinal(),
    "excel1904": date(1904, 1, 1).toordinal(),
}
_MEANINGS = {
    "excel": "Excel's, from 1900",
    "matlab": "MATLAB's",
    "stata": "Stata's or SAS's, from 1960",
    "unix": "R's or Unix's, from 1970",
    "excel1904": "Excel's from 1904",
}
_LIKELY = date(1910, 1, 1).toordinal(), date(2040, 1, 1).toordinal()
_UNIX = datetime(1970, 1, 1, tzinfo=UTC)


def zone_named(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, TypeError, OSError):
        raise DataError(f"timezone must be a name such as 'Africa/Johannesburg' or 'UTC', not {name!r}.") from None


def days_from(origin: str, counts: Sequence[float]) -> list[date] | None:
    """None if some day would lie outside the years 1000 to 2999."""
    days = [ORIGINS[origin] + int(count // 1) for count in counts if abs(count) < 1e7]
    fits = len(days) == len(counts) and min(days) >= 364_878 and max(days) < 1_095_363
    return [date.fromordinal(day) for day in days] if fits else None


def alignment(days: Sequence[date]) -> int:
    """2 if all begin or all end a month, 1 if they are the same or the nearest working day in each, and else 0."""
    if all(day.day == 1 for day in days) or all((day + timedelta(1)).day == 1 for day in days):
        return 2
    working = all(day.weekday() < 5 for day in days)
    at_edge = all(day.day <= 4 for day in days) or all((day + timedelta(4)).day <= 4 for day in days)
    return int((working and at_edge) or (len({day.day for day in days}) == 1 and days[0].day < 29))


def counted_days(counts: Sequence[float], given: str | None, stated: str | None, source: str) -> list[date]:
    """From the origin `given` by the user, or else the likeliest. `stated` is that of the program that wrote them."""
    readings = {origin: days for origin in ORIGINS if (days := days_from(origin, counts))}
    if given and given not in readings:
        raise DataError(f"{source}: with origin='{given}' its dates, such as {counts[0]:g}, are no days of any record.")
    if given:
        return readings[given]
    usual = "matlab" if "excel" not in readings else stated if stated in readings else "excel"
    # A workbook counts in one of Excel's two ways, and says which.
    barred = {"excel", "excel1904"} - {usual} if stated else set()
    merits = {
        origin: alignment(days)
        for origin, days in readings.items()
        if origin not in barred and _LIKELY[0] <= min(days).toordinal() and max(days).toordinal() <= _LIKELY[1]
    }
    rivals = sorted((o for o in merits if o != usual and merits[o] >= merits.get(usual, 1)), key=lambda o: -merits[o])
    best = [origin for origin in rivals if merits[origin] == 2]
    is_better = len(best) == 1 and best != ["excel1904"] and merits.get(usual, 0) < 2
    chosen, rivals = (best[0], [usual]) if is_better else (usual, rivals)
    if rivals and (is_better or stated in (None, "excel")):
        others = " ".join(f"As {_MEANINGS[o]}, they begin on {min(readings[o])}: origin='{o}'." for o in rivals)
        warn(
            f"{source} has day counts for dates. They were read as {_MEANINGS[chosen]}, and begin on "
            f"{min(readings[chosen])}; origin='{chosen}' confirms that. {others}"
        )
    return readings[chosen]


def instants(numbers: Sequence[float]) -> list[datetime] | None:
    """Seconds or milliseconds since 1970, if the numbers are at least a month apart as such."""
    values = np.asarray(numbers, dtype=float)
    if len(values) < 2 or not np.isfinite(values).all():
        return None
    for seconds in values, values / 1000:
        if 1e8 <= abs(seconds).max() < 5e9 and 2.4e6 < np.median(np.diff(np.unique(seconds)).tolist() or [0]) < 3.2e7:
            return [_UNIX + timedelta(seconds=each) for each in seconds.tolist()]
    return None


def _instant(cell: Any) -> datetime | None:
    if isinstance(cell, str) and re.match(r"\d{4}-\d\d-\d\d[T ]\d", cell):
        with suppress(ValueError):
            return datetime.fromisoformat(cell.removesuffix("UTC").strip())
    return cell if isinstance(cell, datetime) else None


def in_zone(cells: Sequence[Any], zone: str | None, source: str) -> list[Any]:
    """Instants as the days that they fall on in that zone. One with no zone of its own is taken to be in UTC."""
    found = [_instant(cell) for cell in cells]
    if zone:
        if not any(found):
            raise DataError(f"timezone= does not apply to {source}, whose dates have no time of day.")
        local = [at and (at if at.tzinfo else at.replace(tzinfo=UTC)).astimezone(zone_named(zone)) for at in found]
        return [at.date() if at else cell for at, cell in zip(local, cells, strict=True)]
    if any(found) and all(map(_may_be_shifted, filter(None, found))):
        warn(
            f"{source} has dates such as {show(next(filter(None, found)))}, which were read as written. If they are "
            "UTC's times for midnight elsewhere, they belong to other periods: name that place, as in "
            "timezone='Europe/Zurich'. timezone='UTC' confirms them as they are."
        )
    return list(cells)


def _may_be_shifted(at: datetime) -> bool:
    """The start of a month to the east of Greenwich, or the end of one to the west, with no offset to settle it."""
    if at.utcoffset():
        return False
    is_start = (at + timedelta(1)).day == 1 and at.hour >= 10 and not (at.minute % 15 or at.second)
    return is_start or (at.day == 1 and at.time() < time(12) and at.minute % 15 == 14)
