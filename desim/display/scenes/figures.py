"""What things look like. A figure faces right, and stands on the point (0, 0).

Each part is a class of scene.css and an SVG path. The class "tone" takes the color of what the
thing is doing.
"""

Figure = list[tuple[str, str]]


def box(x: float, y: float, width: float, height: float, r: float = 1.5) -> str:
    """The path of a rectangle with round corners."""
    w, h, arc = width - 2 * r, height - 2 * r, f"a{r:g} {r:g} 0 0 1"
    return (
        f"M{x + r:g} {y:g}h{w:g}{arc} {r:g} {r:g}v{h:g}{arc} {-r:g} {r:g}"
        f"h{-w:g}{arc} {-r:g} {-r:g}v{-h:g}{arc} {r:g} {-r:g}z"
    )


def _disc(x: float, y: float, r: float) -> str:
    return f"M{x - r:g} {y:g}a{r:g} {r:g} 0 1 0 {2 * r:g} 0a{r:g} {r:g} 0 1 0 {-2 * r:g} 0z"


def _wheels(*xs: float, r: float = 3.6) -> Figure:
    return [
        ("dark", "".join(_disc(x, -r, r) for x in xs)),
        ("pale", "".join(_disc(x, -r, 1.4) for x in xs)),
    ]


def _person(clothes: str, x: float = 0, way: int = 1) -> Figure:
    return [
        ("dark", box(x - 4.6, -12, 3.9, 12, 1.9) + box(x + 0.7, -12, 3.9, 12, 1.9)),
        (clothes, f"M{x - 7:g} -11v-7a6 6 0 0 1 6 -6h2a6 6 0 0 1 6 6v7q0 2 -2 2h-10q-2 0 -2 -2z"),
        ("skin", _disc(x, -29.5, 5.3)),
        (
            "hair",
            f"M{x - 5.2 * way:g} -26.8c{-3 * way} -10.4 {9.4 * way:g} -11.4 {10.6 * way:g} -4"
            f"q{-4 * way} 0.2 {-6.4 * way:g} -1.4q{-0.4 * way:g} 4 {-4.2 * way:g} 5.4z",
        ),
    ]


CUSTOMERS: dict[str, Figure] = {
    "person": _person("tone"),
    "caller": [
        *_person("tone"),
        ("dark", box(2.6, -31.5, 3, 8, 1.2)),
        ("skin", _disc(4.8, -24, 2)),
    ],
    "box": [
        ("tone", box(-10, -19, 20, 19, 2)),
        ("pale", box(-2.2, -19, 4.4, 8, 0.5) + box(3, -6, 4.5, 3, 0.5)),
    ],
    "car": [
        ("tone", "M-17 -5v-5q0 -3 4 -3.5l4 -5.5q1 -1 3 -1h8q2 0 3 1l5 5.5q7 1 7 4.5v4z"),
        ("pale", "M-10 -13.5l3 -4.5h4v4.5zM-1.5 -18h4l4.2 4.5h-8.2z"),
        *_wheels(-9, 9.5),
    ],
    "truck": [
        ("tone", box(-18, -24, 23, 18) + "M6.5 -6v-14h6q1 0 1.6 1l3.9 6v7z"),
        ("pale", "M8.5 -18h3.8l3 5h-6.8z"),
        ("dark", box(-18, -7, 36, 2.6, 1)),
        *_wheels(-11, 11),
    ],
    "ambulance": [
        ("tone", "M-18 -5v-16q0 -2 2 -2h23q2 0 3 2l4 7q4 1 4 4v5z"),
        ("pale", "M4 -20h4l3.4 6h-7.4zM-9.5 -19.5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z"),
        ("dark", box(2, -25.6, 5, 2.6, 1)),
        *_wheels(-10, 10),
    ],
    "forklift": [
        ("dark", "M-9 -13v-13h11l4 13h-2l-3.4 -11h-7.6v11zM8 -29h2v25h9v2h-11z"),
        ("tone", "M-16 -4v-8q0 -3 3 -3h7l2 3h11v8z"),
        *_wheels(-10, 3),
    ],
    "boat": [
        ("tone", "M-18 -10h36q-2 7 -7 10h-25q-3 -3 -4 -10z"),
        ("steel", box(-12, -19, 16, 9, 1) + box(-8, -25, 4, 7, 1)),
        ("pale", _disc(-7.5, -14.5, 1.6) + _disc(-1, -14.5, 1.6)),
    ],
}
#: These stand to the right of whoever they serve.
STAFF: dict[str, Figure] = {
    "clerk": [
        *_person("uniform", 12, -1),
        ("pale", box(8.5, -20, 7, 10, 2)),
        ("wood", box(-15, -15, 20, 15, 1)),
        ("dark", box(-17, -17.5, 24, 3, 1.2)),
    ],
    "machine": [
        ("steel", box(-14, -30, 32, 30, 3) + box(8, -35, 6, 6, 1)),
        ("dark", box(-14, -17, 12, 13, 1.5)),
        ("pale", box(-9, -26, 14, 5.5, 1)),
        ("uniform", _disc(11.5, -23.3, 2.3)),
        ("dark", box(3, -14, 11, 1.6, 0.8) + box(3, -10, 11, 1.6, 0.8)),
    ],
    "bay": [("uniform", box(-62, 0.5, 42, 2.4, 1.2))],
}
FIGURES = CUSTOMERS | STAFF
FIGURES["chair"] = [("wood", "M-10 -23h2.4v13h15.6v10h-2.2v-7.6h-13.4v7.6h-2.4z")]


def width_of(look: str) -> int:
    """The room that one takes in a line."""
    return 24 if look in ("person", "caller", "box") else 42


def checked_look(look: object, staff: bool = False) -> str:
    """`look`, or an error that lists the looks."""
    known = STAFF if staff else CUSTOMERS
    if not isinstance(look, str) or look not in known:
        raise ValueError(f"There is no look {look!r:.40}. Give one of {list(known)}.")
    return look
