"""From a cell's text to a number, a duration, a clock time or a date.

What one cell leaves open (is 1,234 about one or about a thousand? is 03/04 in March?) is settled
by the other cells, or by an argument. It is never guessed.
"""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import dateutil.parser

Cell = str | float  # a float only where a spreadsheet stored a number

#: What stands for a formula that no spreadsheet has worked out.
NO_VALUE = "#FORMULA"
STOPWATCH_OR_NOT = "may be from a stopwatch. Give clock='m:s' if so, or clock='24h' if not"
DAY = 86_400
SECONDS = {
    **dict.fromkeys(["seconds", "second", "secs", "sec", "s"], 1),
    **dict.fromkeys(["minutes", "minute", "mins", "min", "m"], 60),
    **dict.fromkeys(["hours", "hour", "hrs", "hr", "h"], 3600),
    **dict.fromkeys(["days", "day", "d"], DAY),
}
#: A spreadsheet stores a date as the days since 30 December 1899. These are 1990 to 2049.
SERIAL_DAYS = range(32_874, 54_789)
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()

_NUMBER = re.compile(r"[+-]?(?=[.,]?\d)[\d.,]*(?:[ '’]\d{3}[\d.,]*)*(?:e[+-]?\d+)?", re.I)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:\{mark}\d{{2,3}})*\{mark}\d{{3}}") for mark in ".,"
}
_SPAN = re.compile(r"(-?)(\d+):([0-5]?\d)(?::([0-5]?\d))?(?:[.,](\d+))?")
_DAYS_AND_SPAN = re.compile(r"(\d+) days?,? (\d+:[\d:.]+)")  # as Python and pandas write it
_PART = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z]+)\.?,? ?", re.I)
#: Hours from UTC. Some names serve two zones, but in one log only summer less winter matters.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "wet": 0, "west": 1, "cet": 1, "cest": 2}
_ZONES |= {"eet": 2, "eest": 3, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6}
_ZONES |= {"pst": -8, "pdt": -7, "jst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13}
_CLOCK = re.compile(
    r"(?<![\d:])(\d{1,2})(?:[:h]([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?|(?= ?[ap]\.? ?m))"
    rf" ?(?:([ap])\.? ?m\.?)? ?({'|'.join(_ZONES)})? ?(?:([+-])(\d\d?)(?::?(\d\d))?)?"
    r"(?: ?\([a-z ]+\)|(?-i: ?[A-Z]{3,4}))?$",  # any other name of a zone is passed over
    re.I,
)
#: A time with dots that cannot be a date or a number: it follows a date, or has AM or PM.
_DOTTED = re.compile(
    r"(?:(?<=\d[ T])|(?<=\d[.,] )|^(?=[\d.]+ ?[ap]))\d\d?(?:\.[0-5]\d){1,2}(?![.\d])", re.I
)
_TIME_CODES = re.compile(r"%[HIpXT](?:.*%[HIMSfpzZ])?|%M.*%[Sf]")
_NUMERIC_DATE = re.compile(r"(?:[a-z]+\.?,? )?(\d{1,4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,4})\.?", re.I)


class BadCell(ValueError):
    """The cell cannot be what its column should hold."""


class Ambiguous(ValueError):
    """The cell can be read in two ways. The message names the argument that settles it."""


class TypedTime(str):
    """What a spreadsheet stores as hours and minutes. Whoever typed 3:20 may have meant less."""


class Moment(NamedTuple):
    """A clock time: seconds since midnight, with the date and UTC offset if the cell has them."""

    seconds: float
    day: int | None = None  # as `date.toordinal`
    offset: float | None = None


def check_unit(unit: str) -> None:
    """Refuse a name that is not a unit of time."""
    if unit not in SECONDS:
        raise ValueError(f"unit must be 'seconds', 'minutes', 'hours' or 'days', not {unit!r}.")


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """A name without the differences that people ignore: case, spacing, _ and -."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    return re.sub("[\\s_\ufeff\u200b\u200e\u200f-]", "", plain)


def text_of(cell: Cell) -> str:
    """A cell as it would stand in a CSV file."""
    return f"{cell:.15g}" if isinstance(cell, float) else cell.strip()


def tidy(cell: Cell) -> Cell:
    """A cell without odd spaces, look-alike characters or a spreadsheet's text marks."""
    if type(cell) is not str:  # a number, or a TypedTime
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("\u2212", "-")
        cell = re.sub("[\ufeff\u200b\u200e\u200f]", "", cell)
    return " ".join(cell.split()).removeprefix("=").strip("\"'")


@dataclass
class Reader:
    """Reads cells in one file's conventions."""

    decimal: str | None = None
    dayfirst: bool | None = None
    date_format: str | None = None
    durations: str | None = None
    serial_dates: bool | None = None
    clock: str | None = None
    day_starts: float | None = None  # in seconds since midnight

    def __post_init__(self) -> None:
        choices: dict[str, tuple[object, ...]] = {"decimal": (".", ","), "dayfirst": (True, False)}
        choices |= {"serial_dates": (True, False), "durations": ("h:m", "m:s")}
        for name, allowed in {**choices, "clock": ("24h", "12h", "m:s", "plain")}.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                raise ValueError(f"{name} must be one of {allowed}, not {value!r}.")
        # A format may describe a date, a time or both, and a cell may hold either part alone.
        whole = self.date_format or ""
        time = _TIME_CODES.search(whole)
        self.time_formats = [whole, time[0]] if time else []
        date = whole.replace(time[0], "").strip(" T,_-") if time else whole
        self.date_formats = [date, whole] if "%" in date else []
        if self.date_format is not None and not self.time_formats + self.date_formats:
            raise ValueError(f"date_format needs codes, as in '%d/%m/%Y %H:%M', not {whole!r}.")
        self.lacks_am_pm = False  # has any time been read that does not say which?
        self.point_is_plain = True  # is "1.234", with no other evidence, just a number?
        self.day_names: list[str] = []  # in order, if the days have names and no dates
        self._year_may_lead = False
        self._dates: dict[str, int] = {}

    def learn(self, numbers: Iterable[Cell], dates: Iterable[Cell], delimiter: str) -> None:
        """Settle the decimal mark and the order of dates from the first cell that shows each."""
        self.point_is_plain = delimiter != ";"
        for cell in numbers if self.decimal is None else ():
            if isinstance(cell, str) and ("." in cell or "," in cell) and _NUMBER.fullmatch(cell):
                last = max(".,", key=cell.rfind)
                if (cell.count(last) > 1) == bool(_GROUPED[last].fullmatch(cell)):
                    self.decimal = last if cell.count(last) == 1 else ".,".replace(last, "")
                    break
        short = {c.split(":")[0] for c in dates if isinstance(c, str) and not c[:4].isdecimal()}
        found = [m.groups() for m in map(_NUMERIC_DATE.match, sorted(short)) if m and len(m[1]) < 3]
        for first, second, _ in found if self.dayfirst is None else ():
            if max(int(first), int(second)) > 12:
                self.dayfirst = int(first) > 12
                break
        firsts, lasts = ({parts[at] for parts in found if len(parts[2]) < 3} for at in (0, 2))
        self._year_may_lead = len(lasts) > len(firsts)  # a log has more days than years

    def number(self, cell: Cell) -> float | None:
        """A plain number, or None if the cell is something else."""
        if isinstance(cell, float):
            return cell
        if cell.isdecimal() and len(cell) < 300:
            return float(cell)
        if not _NUMBER.fullmatch(cell):
            return None
        if self.decimal is None and ("," in cell or ("." in cell and not self.point_is_plain)):
            raise Ambiguous("may have a decimal mark or a thousands mark. Give decimal=',' or '.'")
        point = self.decimal or "."
        thousands = ".,".replace(point, "")
        whole, _, fraction = re.sub("[ '’]", "", cell).partition(point)
        if thousands in fraction or (
            thousands in whole and not _GROUPED[thousands].fullmatch(whole)
        ):
            raise BadCell(f"does not use the decimal mark {point!r} (see decimal=)")
        try:
            value = float(whole.replace(thousands, "") + (f".{fraction}" if fraction else ""))
        except ValueError:
            return None
        return value if math.isfinite(value) else None

    def duration(self, cell: Cell, unit: float, style: str | None = None) -> float:
        """A length of time, in units of `unit` seconds. `style` overrides `durations`."""
        if isinstance(cell, str) and re.fullmatch(r"\d+\.\d\d\.\d\d", cell):
            cell = cell.replace(".", ":")
        value = self.number(cell)
        if value is None:
            value = self._seconds(str(cell), style or self.durations) / unit
        if value < 0:
            raise BadCell("is negative")
        return value

    def _seconds(self, text: str, style: str | None) -> float:
        if match := _SPAN.fullmatch(text):
            sign, first, second, third, fraction = match.groups()
            if third is None and fraction is None and style is None:
                raise Ambiguous("may be h:m or m:s. Give durations='h:m' or durations='m:s'")
            seconds = (int(first) * 60 + int(second)) * 1.0
            if third is not None or style == "h:m":
                seconds = seconds * 60 + int(third or 0)
            return (seconds + float(f"0.{fraction or 0}")) * (-1 if sign else 1)
        if (match := _DAYS_AND_SPAN.fullmatch(text)) is not None:
            return int(match[1]) * DAY + self._seconds(match[2], "h:m")
        parts = _PART.findall(text)
        if parts and not _PART.sub("", text) and all(unit.lower() in SECONDS for _, unit in parts):
            return sum(float(n.replace(",", ".")) * SECONDS[unit.lower()] for n, unit in parts)
        raise BadCell("is not a number or a duration" if text else "is empty")

    def instant(self, cell: Cell, unit: float = 1) -> float | Moment:
        """A time on a clock, with or without a date; or a plain number, in `unit` seconds."""
        text = text_of(cell)
        for form in self.time_formats:
            if found := _by_format(text, form):
                since = found - found.replace(hour=0, minute=0, second=0, microsecond=0)
                offset = found.utcoffset()
                self.lacks_am_pm |= "%p" not in form
                return Moment(
                    since.total_seconds(),
                    found.toordinal() if self.date_formats[1:] == [form] else None,
                    None if offset is None else offset.total_seconds(),
                )
        if self.clock == "m:s" and _SPAN.fullmatch(text):
            return self.duration(cell, unit, "m:s")
        if ":" not in text:
            is_date = _NUMERIC_DATE.fullmatch(text)
            if not is_date and (value := self.number(cell)) is not None:
                return self._plain(value)
            if is_date or any(_by_format(text, form) for form in self.date_formats):
                return Moment(0, self.date(text))
        return self._on_a_clock(text)

    def _plain(self, value: float) -> float | Moment:
        if value < 0:
            raise BadCell("is negative")
        if self.serial_dates:
            day, part = divmod(value, 1)
            return Moment(round(part * DAY, 2), _SERIAL_ZERO + int(day) if day else None)
        if self.time_formats:
            raise BadCell(f"does not match date_format={self.time_formats[0]!r}")
        return value

    def _on_a_clock(self, text: str) -> Moment:
        if ":" not in text:
            text = _DOTTED.sub(lambda time: time[0].replace(".", ":"), text, count=1)
        match = _CLOCK.search(text)
        if match is None:
            raise BadCell("is not a number or a time (see date_format=)" if text else "is empty")
        hour, minute, second, half, zone, sign, ahead, and_minutes = match.groups()
        hours, before = int(hour), text[: match.start()]
        if hours > (12 if half else 24 if before else 47):  # some logs write 01:00 as 25:00
            raise BadCell("is not a time of day")
        if hours > 32 and self.clock is None:
            raise Ambiguous(STOPWATCH_OR_NOT)
        if half:
            hours = hours % 12 + 12 * (half in "pP")
        self.lacks_am_pm |= not half
        seconds = hours * 3600 + int(minute or 0) * 60 + float((second or "0").replace(",", "."))
        offset = _ZONES[zone.lower()] * 3600 if zone else None
        if sign:
            offset = (int(ahead) * 3600 + int(and_minutes or 0) * 60) * (-1 if sign == "-" else 1)
        return Moment(seconds, self.date(before) if before else None, offset)

    def date(self, cell: Cell) -> int:
        """A date, as `date.toordinal` gives it."""
        text = re.sub(r"^(\d{5})[.,]\d+$", r"\1", text_of(cell))  # a day number, less its time
        if self.day_names and text:
            return [*map(key, self.day_names)].index(key(text)) + 1
        if text not in self._dates:
            bare = re.sub(r"(?:(?<=\d)T| at|,|[ T]0?0:00(?::00)?)? ?$", "", text, count=1)
            try:
                self._dates[text] = self._date(bare).toordinal()
            except (BadCell, Ambiguous):
                raise
            except (ValueError, OverflowError):
                hint = "is not a date (see dayfirst= and date_format=)"
                raise BadCell(hint if text else "is empty") from None
        return self._dates[text]

    def _date(self, text: str) -> datetime.date:
        for form in self.date_formats:
            if found := _by_format(text, form):
                return found
        if self.date_formats and not re.fullmatch(r"\d{4}-\d\d-\d\d", text):  # as a typed cell is
            raise BadCell(f"does not match date_format={self.date_formats[1]!r}")
        if text.isdecimal():
            if len(text) == 8 and text[:2] in ("19", "20") and int(text[4:6]) <= 12:
                return datetime.datetime.strptime(text, "%Y%m%d")
            if len(text) == 5 and int(text) in SERIAL_DAYS:
                return datetime.date.fromordinal(_SERIAL_ZERO + int(text))
            raise Ambiguous("has no marks between its parts. Give date_format=, such as '%y%m%d'")
        dayfirst = False
        if (match := _NUMERIC_DATE.fullmatch(text)) and len(match[1]) <= 2:
            first, second = int(match[1]), int(match[2])
            if self._year_may_lead:
                year_first = re.sub(r"^\d+(\D+)\d+(\D+)\d+$", r"%y\1%m\2%d", text)
                raise Ambiguous(f"may begin with its year. Give date_format={year_first!r} if so")
            if self.dayfirst is None and first != second:
                raise Ambiguous("may be day first or month first. Give dayfirst=True or False")
            if (second if self.dayfirst else first) > 12:
                raise ValueError  # dateutil would quietly swap them
            dayfirst = bool(self.dayfirst)
        elif match and int(match[2]) > 12:
            raise ValueError
        one, other = (
            dateutil.parser.parse(text, dayfirst=dayfirst, default=datetime.datetime(year, n, n))
            for year, n in ((2000, 1), (2004, 3))
        )
        if one != other:
            raise BadCell("lacks a day, a month or a year (see date_format=)")
        return datetime.date(one.year, one.month, one.day)


def _by_format(text: str, form: str) -> datetime.datetime | None:
    if text.isdecimal() and re.fullmatch("(%[ymdHMS])+", form) and ("%H" in form or len(text) > 4):
        text = text.zfill(len(form))  # a spreadsheet saves 0105 as 105, which is not 10:05
    if form in ("%H.%M", "%M.%S") and (match := re.fullmatch(r"(\d+)(?:\.(\d))?", text)):
        text = f"{match[1]}.{match[2] or 0}0"  # and it saves 9.30 as 9.3, which is not 9:03
    with suppress(ValueError, re.error):
        return datetime.datetime.strptime(text, form)
    return None
