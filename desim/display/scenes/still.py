"""One step of a scene as an SVG picture: for print, and wherever scripts do not run."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from html import escape
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

Data = dict[str, Any]


@cache
def asset(name: str) -> str:
    """The text of scene.js or scene.css."""
    return Path(__file__).with_name(name).read_text("utf-8")


class Pose(NamedTuple):
    """Where a figure stands, and the class that colors it."""

    x: float
    y: float
    scale: float
    tone: str


def poses(data: Data, step: int, shape: str = "wide") -> dict[int, Pose]:
    """Each actor of the first film that is in sight, by number. scene.js does the same."""
    film, spots, found = data["films"][0][0], data["views"][shape]["spots"], {}
    here = []
    for number, (_, _, *moves) in enumerate(film["actors"]):
        if passed := sum(when <= step for when in moves[::2]):
            since, zone, *later = moves[2 * passed - 2 :]
            here.append((since, number, zone, later[0] if later else len(film["times"]) - 1))
    ahead = Counter[int]()
    chairs = Counter(data["zones"][z][1] for _, _, z, _ in here if data["zones"][z][0] == "chairs")
    for since, number, zone, until in sorted(here):
        (role, place), spot, n = data["zones"][zone], spots[zone], ahead[zone]
        ahead[zone] += 1
        if role == "road":
            start, now, end = (film["times"][at] for at in (since, step, until))
            share = (now - start) / (end - start or 1)
            x, y = (spot[axis] + share * (spot[axis + 2] - spot[axis]) for axis in (0, 1))
            found[number] = Pose(x, y, 0.9, role)
        elif spot and n < spot[5]:
            row, column = divmod(n, spot[4])
            column = spot[4] - 1 - column if row % 2 else column
            tone = "standing" if role == "line" and 0 < chairs[place] <= n else role
            found[number] = Pose(spot[0] + column * spot[2], spot[1] + row * spot[3], spot[6], tone)
    return found


def svg(data: Data, step: int, walking: bool = False) -> str:
    """The picture. With `walking`, everyone comes from where they were one step before."""
    view = data["views"]["wide"]
    size = f'width="{view["width"]}" height="{view["height"]}"'
    looks = dict.fromkeys(actor[0] for actor in data["films"][0][0]["actors"])
    figures = "".join(
        f'<g id="desim-{look}">{"".join(map(_shape, data["figures"][look]))}</g>' for look in looks
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="desim-picture" {size} role="img" '
        f'viewBox="0 0 {view["width"]} {view["height"]}" aria-label="{escape(data["alt"])}">'
        f"<style>{asset('scene.css').partition('/* The player')[0]}</style><defs>{figures}</defs>"
        f"{''.join(map(_shape, view['shapes']))}{''.join(_moving_parts(data, step, walking))}</svg>"
    )


def image(data: Data, step: int) -> str:
    """The picture as an <img>, which JupyterLab keeps even in a notebook that it does not trust."""
    view, address = data["views"]["wide"], quote(svg(data, step), safe=" =/:;,(){}")
    return (
        f'<img src="data:image/svg+xml,{address}" width="{view["width"]}" '
        f'height="{view["height"]}" style="max-width:100%;height:auto" alt="{escape(data["alt"])}">'
    )


def _moving_parts(data: Data, step: int, walking: bool) -> Iterator[str]:
    film, before = data["films"][0][0], poses(data, max(step - 1, 0)) if walking else {}
    for zone, full, values in film["amounts"]:
        x, y, width, height = data["views"]["wide"]["spots"][zone]
        filled = height * min(max(values[step] / full, 0), 1)
        yield _shape(["tank", f"M{x} {y}h{width}v{height}h{-width}z"])
        yield _shape(["amount", f"M{x} {y + height}h{width}v{-filled:.1f}h{-width}z"])
        yield _shape(["value", f"{values[step]:g}", x + width / 2, y + height / 2 + 5])
    now = poses(data, step)
    for number in sorted(now, key=lambda number: now[number].tone != "chairs"):
        (x, y, scale, tone), (look, label, *_) = now[number], film["actors"][number]
        old = before.get(number, Pose(x - 60 * walking * (step > 0), y, scale, tone))
        walk = f' style="--x:{(old.x - x) / scale:.0f}px;--y:{(old.y - y) / scale:.0f}px"'
        yield (
            f'<g transform="translate({x:.0f} {y:.0f}) scale({scale})">'
            f'<g class="{tone} v{number % 5}{" walk" * walking}"{walk * walking}>'
            f'<use href="#desim-{look}"/>'
            f"{_shape([f'badge {look}', label, 0, 9]) if label else ''}</g></g>"
        )


def _shape(shape: Any) -> str:
    kind, content, *at = shape
    if not at:
        return f'<path class="{kind}" d="{content}"/>'
    return f'<text class="{kind}" x="{at[0]}" y="{at[1]}">{escape(content)}</text>'
