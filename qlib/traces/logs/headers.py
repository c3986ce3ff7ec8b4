"""What a column's heading says: which time the column holds, and in what unit."""

import re
from dataclasses import dataclass

from qlib.traces.logs.cells import plain

SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "day": 86400.0}

_SPELLINGS = {
    "ns": "nanosecond nanoseconds nanos",
    "us": "microsecond microseconds micros usec",
    "ms": "millisecond milliseconds millis msec",
    "s": "sec secs second seconds sek",
    "min": "m mins minute minutes minuten",
    "h": "hr hrs hour hours std",
    "day": "d days",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in [unit, *words.split()]}
LAYOUTS = {"h:mm": "h:mm", "hh:mm": "h:mm", "m:ss": "mm:ss", "mm:ss": "mm:ss", "min:sec": "mm:ss"}

# Headings are compared without case, spaces, punctuation, units or the words in _FILLER. Names
# after the bar are vague, and count only when no column has a clearer one.
_NAMES = {
    "arrival": """arrival arrivals arrive arrives arrived arr checkin checkedin enqueue enqueued
        queued submit submitted submission joined entry entered enter queueentry ankunft arrivee
        llegada | in created opened received requested""",
    "start": """start starts started begin begins began servicestart servicestarts servicestarted
        startservice servicebegin servicebegins beginservice answered dequeued beginn debut
        inicio | called seen""",
    "departure": """departure departures depart departs departed dep end ends ended finish finished
        serviceend serviceends serviceended endservice servicefinish completed completion checkout
        checkedout exit exited leave left abgang ende fin salida | out done closed resolved stop""",
    "service": """service services serviceduration durationservice servicelength svc processing
        handle handling bedienzeit servicio | duration dauer duree run runtime execution""",
    "wait": "wait waits waiting waited waitqueue waitingqueue queuewait inqueue inline |",
    "stay": "stay sojourn system insystem lengthstay |",
    "interarrival": "interarrival interarrivals betweenarrivals iat |",
}
_FILLER = {"time", "times", "timestamp", "datetime", "date", "ts", "at", "of", "the", "t", "clock"}
_FILLER |= {"utc", "local", "unix", "epoch", "customer", "job", "call", "patient", "request"}
_DATE_WORDS = {"date", "datum", "fecha", "day"}
_ROLES: dict[str, tuple[str | None, bool]] = {
    name: (role, bool(vague))
    for role, both in _NAMES.items()
    for vague, names in enumerate(both.split("|"))
    for name in names.split()
}


@dataclass(frozen=True)
class Heading:
    """The meaning of one cell of the header.

    >>> Heading.read("Service Time (sec)")
    Heading(role='service', vague=False, is_date=False, unit='s', layout=None)
    """

    role: str | None
    vague: bool
    is_date: bool
    unit: str | None
    layout: str | None

    @classmethod
    def read(cls, cell: str) -> "Heading":
        text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell[:200])).replace("time of day", "time")
        pattern = re.search(r"[a-z]+(:[a-z]+)+", text)
        layout = LAYOUTS.get(pattern[0]) if pattern else None
        if pattern:
            text = text.replace(pattern[0], " ")
        name, _, remark = text.replace("[", "(").partition("(")
        words, remarks = re.findall(r"[a-z0-9?]+", name), re.findall(r"[a-z]+", remark)

        unit = next((UNITS[word] for word in remarks if word in UNITS), None)
        if len(words) > 1 and words[-1] in UNITS and words[-1] != "day":
            unit = UNITS[words.pop()]
            if len(words) > 1 and words[-1] == "in" and words[-2] != "check":
                words.pop()  # "service in seconds"
        elif len(words) > 1 and words[0] in UNITS:
            unit = UNITS[words.pop(0)]  # "minutes in system"

        is_date = not _DATE_WORDS.isdisjoint(words) and "time" not in words
        key = "".join(word for word in words if word not in _FILLER and word not in _DATE_WORDS)
        role, vague = _ROLES.get(key) or _ROLES.get(re.sub("(date)?time$", "", key), (None, False))
        if key in ("queue", "response") and "time" in words:
            role = "wait" if key == "queue" else "stay"
        elif not key and is_date:
            role = "date"
        elif not key and {"time", "timestamp", "datetime", "ts", "t"} & set(words):
            role, vague = "arrival", True
        return cls(role, vague, is_date, unit, layout)


def same_name(wanted: str, cell: str) -> bool:
    """Tell whether a heading is the one asked for, whatever its case and spacing."""

    def key(text: str) -> str:
        return "".join(text.casefold().replace("_", " ").split())

    return key(wanted) in (key(cell), key(re.split(r"[(\[]", cell)[0]))
