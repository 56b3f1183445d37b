#!/usr/bin/env python3
"""Draws what the tutorials compute on the sample league, on a map of its towns.

Usage: draw_league.py PROGRAM FOLDER, in the project's folder. The example `host_town` must be built.
"""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

GAMES = "samples/games.csv"
PIXELS_PER_KM = 7
RADIUS = 10
COLOURS = ["#d9480f", "#2563c9"]
FONT = 'font-family="sans-serif" font-size="13" text-anchor="middle"'
HALO = 'stroke="white" stroke-width="3" paint-order="stroke"'


def table(path: Path | str) -> list[dict[str, str]]:
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def output(*command: Path | str) -> str:
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout


PLACES = {
    row["town"]: complex(int(row["x"]) + 3, 62 - int(row["y"])) * PIXELS_PER_KM for row in table("samples/towns.csv")
}


def polygon(corners: list[complex], style: str) -> str:
    points = " ".join(f"{corner.real:.0f},{corner.imag:.0f}" for corner in corners)
    return f'<polygon points="{points}" stroke-linejoin="round" {style}/>'


def through(towns: list[str], style: str) -> str:
    return polygon([PLACES[town] for town in towns], style)


def arrow(start: complex, end: complex, width: float) -> str:
    along = (end - start) / abs(end - start)
    tail, tip = start + (RADIUS + 3) * along, end - (RADIUS + 3) * along
    neck, across = tip - (5 + 2 * width) * along, 1j * along
    side = [(tail, width / 2), (neck, width / 2), (neck, 2 + width)]
    left = [point + offset * across for point, offset in side]
    right = [point - offset * across for point, offset in reversed(side)]
    return polygon([*left, tip, *right], f'fill="{COLOURS[0]}"')


def draw(path: Path, caption: str, marks: list[str], values: dict[str, float]) -> None:
    """The games, the marks, and the towns, which are the darker the greater their value."""
    roads = [through([game["from"], game["to"]], 'stroke="#b4bac4"') for game in table(GAMES)]
    least, greatest = min(values.values(), default=0), max(values.values(), default=1)
    towns = []
    for town, place in PLACES.items():
        lightness = 97 - 67 * (values.get(town, least) - least) / (greatest - least)
        x, y = place.real, place.imag
        towns.append(f'<circle cx="{x}" cy="{y}" r="{RADIUS}" fill="hsl(217,70%,{lightness:.0f}%)" stroke="#343a46"/>')
        towns.append(f'<text x="{x}" y="{y - RADIUS - 5}" {HALO}>{town}</text>')
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 460" width="760" {FONT}>',
        '<rect width="760" height="460" fill="white"/>',
        *roads,
        *marks,
        *towns,
        f'<text x="380" y="445">{caption}</text>',
        "</svg>\n",
    ]
    path.write_text("\n".join(lines), "utf-8")


def main(program: Path, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        output(program, "hodge", GAMES, "--field", "margin", "--cliques", "2", "-o", f"{scratch}/parts.csv")
        rows = table(f"{scratch}/parts.csv")
    towns, games, triangles = ([row for row in rows if row["dimension"] == p] for p in "012")

    options = ["--cliques", "2", "--generators", "--dimension", "1", "--json"]
    loops = json.loads(output(program, "homology", GAMES, *options))["generators"]
    marks = [through([row[f"vertex{k}"] for k in "123"], 'fill="#64748b" opacity="0.15"') for row in triangles]
    for loop, colour in zip(loops, COLOURS, strict=True):
        marks.append(through(loop["vertices"], f'fill="none" stroke="{colour}" stroke-width="4"'))
    draw(folder / "holes.svg", "Shaded: the triangles. Coloured: the two generators of H1.", marks, {})

    arrows = []
    for game in games:
        flow, ends = float(game["harmonic"]), [PLACES[game["vertex1"]], PLACES[game["vertex2"]]]
        if abs(flow) >= 1:
            start, end = ends if flow > 0 else ends[::-1]
            arrows.append(arrow(start, end, 1.3 * abs(flow)))
    strengths = {town["vertex1"]: float(town["potential"]) for town in towns}
    caption = "Darker: stronger. Arrows: harmonic parts of 1 or more, toward the team that they favour."
    draw(folder / "ranking.svg", caption, arrows, strengths)

    totals = [line.split() for line in output(program.parent / "examples/host_town").splitlines()]
    nearness = {town: -float(km) for town, km, _ in totals}
    draw(folder / "host.svg", "Darker: less travel from all the other towns.", [], nearness)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
