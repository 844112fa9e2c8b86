"""Lay out a scene's places, for a wide screen and for a phone. Points are x + yj, in pixels."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil, inf
from typing import Any

from desim.display.layout import columns_for
from desim.display.scenes.figures import box, width_of
from desim.display.scenes.film import Film, Zone
from desim.display.scenes.places import Place
from desim.engine.event_graph import Arc

#: Its "width" and "height"; "shapes" that never move, each [class, path] or [class, words, x, y];
#: and a "spot" for each zone. A road's is [x, y, last x, last y]. A tank's is [x, y, width,
#: height]. Any other's is [x, y, step across, step down, number in a row, most shown, scale].
View = dict[str, Any]
Grid = dict[str, tuple[float, float]]

_TOP, _EDGE, _ROW = 28, 12, 47  # a place's title, its margin, and a row of full-sized figures
_TALLEST, _STREET = 236, 44
_STANDING = ("line", "area", "chairs")


@dataclass
class Room:
    """How one place's servers and line share its floor, with figures of one size."""

    place: Place
    width: float
    seats: int
    crowd: int
    pitch: float
    scale: float

    def __post_init__(self) -> None:
        self.row, self.desk = _ROW * self.scale, (self.pitch + 50) * self.scale
        most_rows = int(_TALLEST / self.row)
        self.seat_columns = ceil(self.seats / most_rows)
        self.seat_rows = ceil(self.seats / max(self.seat_columns, 1))
        taken = self.seat_columns * self.desk + 80 * bool(self.place.amount)
        self.head = self.width - _EDGE - taken - self.pitch * self.scale * 0.75
        self.across = max(int((self.head - _EDGE) / (self.pitch * self.scale) + 0.5), 1)
        needed = ceil(self.crowd / self.across)
        self.rows = max(self.seat_rows, min(needed, most_rows), 1)
        is_roomy = needed <= (max(self.seat_rows, 2) if self.scale > 1 else most_rows)
        is_tidy = self.seat_columns <= 1 or self.scale < 1
        self.fits = is_roomy and is_tidy and self.head > 36 * bool(self.crowd)
        self.height = _TOP + max(self.rows * self.row, 70 * bool(self.place.amount)) + _EDGE

    def spot(self, zone: Zone, corner: complex, height: float) -> list[float]:
        middle = corner.imag + (height + _TOP - _EDGE) / 2
        first = middle - self.row * (self.rows / 2 - 0.82)
        if zone.role == "amount":
            x = self.width - _EDGE - 66 if self.crowd or self.seats else self.width / 2 - 30
            return [corner.real + x, middle - 32, 60, 64]
        if zone.role in _STANDING:
            step, most = -self.pitch * self.scale, self.across * self.rows
            return [corner.real + self.head, first, step, self.row, self.across, most, self.scale]
        column, row = divmod(int(zone.part), self.seat_rows)
        x = self.width - _EDGE - self.desk * (self.seat_columns - column)
        x += self.scale * (self.pitch / 2 + 4 if zone.role != "staff" else self.pitch + 24)
        return [corner.real + x, first + self.row * row, 0, 0, 1, 9 * (x > 0), self.scale]


def lay_out(
    places: Sequence[Place], films: Sequence[Film], zones: Sequence[Zone]
) -> dict[str, View]:
    """The "wide" view and the "tall" one. Every film fits both, so nothing jumps between them."""
    places = [place for place in places if not place.between]
    roads = {(zone.place, str(zone.part)) for zone in zones if zone.role == "road"}
    ways = {way: way in roads for film in films for way in _ways(film)}
    # So many roads would be a tangle, so the places stand on the two sides of one street.
    is_street = len(set(map(frozenset, roads))) > 4
    at = _grid(places, [Arc(*way, "route") for way in ways], is_street)
    columns = max(x for x, _ in at.values()) + 1
    gaps = 14 + 64j if is_street else 100 + 56j if roads else 34 + 26j
    width = max((720 - gaps.real * (columns - 1)) / columns, 170)
    in_order = sorted(at, key=lambda name: at[name] if is_street or columns < 3 else at[name][::-1])
    tall = {name: (0.0, float(row)) for row, name in enumerate(in_order)}
    grids = {
        "wide": (at, width, gaps),
        "tall": (tall, 270, 8j) if is_street else (tall, 330, 0.75j * gaps.imag),
    }
    pitch = max((width_of(one.look) for film in films for one in film.customers), default=24)
    crowds, seats = Counter[str](), Counter[str]()
    for film in films:
        crowds |= _crowds(film)
    for zone in zones:
        if zone.role in ("seat", "staff"):
            seats[zone.place] = max(seats[zone.place], int(zone.part) + 1)
    views = {}
    for shape, (grid, width, gaps) in grids.items():
        rows = len(
            {y for _, y in grid.values()}
        )  # so that the picture and its controls fit a screen
        largest = min(rows - 1 + (shape == "tall" or columns > 1), 2 + (shape == "tall"))
        for scale in (1.6, 1.25, 1, 0.8, 0.62, 0.5)[largest:]:
            rooms = {
                p.name: Room(p, width, seats[p.name], crowds[p.name], pitch, scale) for p in places
            }
            if all(room.fits for room in rooms.values()):
                break
        if len(rooms) == 1 and shape == "wide":  # a lone place is no wider than its longest line
            ((name, room),) = rooms.items()
            spare = (room.across - room.crowd - 1) * pitch * scale
            rooms[name] = replace(room, width=max(width - max(spare, 0), 420))
        views[shape] = Plan(rooms, grid, gaps, is_street).view(ways, zones)
    return views


def _ways(film: Film) -> Iterable[tuple[str, str]]:
    """The pairs of places that things go between. An empty name is the world outside."""
    for actor in film.customers:
        path = [""] if 0 not in actor.moves else []
        for zone in actor.moves.values():
            path += [zone.place, str(zone.part)] if zone.role == "road" else [zone.place]
        yield from ((a, b) for a, b in pairwise(path) if a != b and b)


def _crowds(film: Film) -> Counter[str]:
    """The most that each place's line must hold."""
    changes = []
    for actor in film.actors:
        for (_, old), (step, new) in pairwise([(0, Zone("")), *actor.moves.items()]):
            changes += [(step, -1, old), (step, 1, new)]
    now, most = Counter[Zone](), Counter[str]()
    for _, change, zone in sorted(changes, key=lambda one: one[:2]):
        if zone.role in _STANDING:
            now[zone] += change
            most[zone.place] = max(most[zone.place], now[zone])
    return most


def _grid(places: Sequence[Place], arcs: Sequence[Arc], is_street: bool) -> Grid:
    """Each place's (column, row): as given, or in the order in which things flow."""
    names = [place.name for place in places]
    at: Grid = {place.name: place.at for place in places if place.at}
    if not at and is_street:
        at = {name: (n / 2, n % 2) for n, name in enumerate(names)}
    elif not at:
        joined = [
            name
            for name in names
            if any(arc.source and name in (arc.source, arc.target) for arc in arcs)
        ]
        at = dict(columns_for(joined, [arc for arc in arcs if arc.target in joined]))
        if any(x > 2 for x, _ in at.values()):  # too long for one row, so it winds
            order = enumerate(sorted(at, key=at.__getitem__))
            at = {name: (n % 3 if n // 3 % 2 == 0 else 2 - n % 3, n // 3) for n, name in order}
    below = max((y + 1 for _, y in at.values()), default=0)
    across = 2 if len(names) == 4 or any(x == 1 for x, _ in at.values()) else 3
    rest = enumerate(name for name in names if name not in at)
    at |= {name: (n % across, below + n // across) for n, name in list(rest)}
    left, top = (min(point[axis] for point in at.values()) for axis in (0, 1))
    return {name: (x - left, y - top) for name, (x, y) in at.items()}


class Plan:
    """The rooms of one view, each with its corner and size."""

    def __init__(self, rooms: dict[str, Room], grid: Grid, gaps: complex, is_street: bool):
        self.rooms, self.is_street, self.is_column = rooms, is_street, not gaps.real
        self.sizes: dict[str, complex] = {}
        self.corners: dict[str, complex] = {}
        tallest, down = max(room.height for room in rooms.values()), 4.0
        for name, (x, y) in grid.items():
            room = rooms[name]
            self.sizes[name] = complex(room.width, room.height if self.is_column else tallest)
            top = down if self.is_column else 4 + y * (tallest + gaps.imag)
            self.corners[name] = complex(14 + x * (room.width + gaps.real), top)
            down += self.sizes[name].imag + gaps.imag
        #: How far across or down the middle of the street is.
        self.street = (
            22 + room.width + _STREET / 2 if self.is_column else 4 + tallest + gaps.imag / 2
        )

    def ends(self, source: str, target: str) -> tuple[complex, complex]:
        """Where the way between two places leaves one, and meets the other."""
        a, b = (self.corners[name] + self.sizes[name] / 2 for name in (source, target))
        if self.is_street and self.is_column:
            return complex(self.street, a.imag), complex(self.street, b.imag)
        if self.is_street:
            return complex(a.real, self.street), complex(b.real, self.street)

        def rim(size: complex, way: complex = b - a) -> complex:
            pairs = [(size.real, way.real), (size.imag, way.imag)]
            return way * min(*(length / 2 / abs(d) if d else inf for length, d in pairs), 0.5)

        return a + rim(self.sizes[source]), b - rim(self.sizes[target])

    def is_clear(self, a: complex, b: complex) -> bool:
        """Does a straight way pass under no place?"""
        points = [a + (b - a) * n / 10 for n in range(1, 10)]
        offsets = (
            (p - self.corners[name], size) for p in points for name, size in self.sizes.items()
        )
        return not any(0 < at.real < size.real and 0 < at.imag < size.imag for at, size in offsets)

    def spot(self, zone: Zone) -> list[float]:
        if zone.role != "road":
            name = zone.place
            return self.rooms[name].spot(zone, self.corners[name], self.sizes[name].imag)
        a, b = self.ends(zone.place, str(zone.part))
        lane = 9j * (b - a) / (abs(b - a) or 1) + 7j  # keep to the right, with wheels on the road
        return [(a + lane).real, (a + lane).imag, (b + lane).real, (b + lane).imag]

    def view(self, ways: dict[tuple[str, str], bool], zones: Sequence[Zone]) -> View:
        """`ways` says of each pair of places that things go between whether that takes time."""
        far = [self.corners[name] + size for name, size in self.sizes.items()]
        right = max(point.real for point in far) + (8 + _STREET) * (
            self.is_street and self.is_column
        )
        bottom = max(point.imag for point in far)
        shapes: list[list[Any]] = []
        if self.is_street:
            across = f"M14 {self.street:.0f}H{right:.0f}"
            line = f"M{self.street:.0f} 4V{bottom:.0f}" if self.is_column else across
            shapes += [["street", line], ["lanes", line]]
        for (source, target), is_road in ways.items():
            if (
                source
                and not self.is_street
                and self.is_clear(*(ends := self.ends(source, target)))
            ):
                a, b = ends
                along = (b - a) / (abs(b - a) or 1)
                line = f"M{_xy(a - 16 * along)}L{_xy(b + 16 * along)}"
                wings = (_xy((a + b) / 2 + along * corner) for corner in (-3 - 5j, 2, -3 + 5j))
                arrow = ["lanes", line] if is_road else ["arrow", "M{}L{}L{}".format(*wings)]
                shapes = [["street" if is_road else "way", line], *shapes, arrow]
        for name, corner in self.corners.items():
            x, y, width, height = (
                round(n) for p in (corner, self.sizes[name]) for n in (p.real, p.imag)
            )
            words, room = "".join(filter(str.isprintable, name)), int(width / 8.5)
            words = words if len(words) <= room else f"{words[: room - 1]}…"
            shapes += [["floor", box(x, y, width, height, 12)], ["name", words, x + 14, y + 21]]
        return {
            "width": round(right) + 14,
            "height": round(bottom) + 4,
            "shapes": shapes,
            "spots": [[round(n, 2) for n in self.spot(z)] if z.place else [] for z in zones],
        }


def _xy(point: complex) -> str:
    return f"{point.real:.0f} {point.imag:.0f}"
