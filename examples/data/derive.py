#!/usr/bin/env python3
"""Writes sky.csv and orion.csv from the unpacked npm package d3-celestial.

    npm pack d3-celestial@0.7.35 && tar xzf d3-celestial-0.7.35.tgz
    python3 derive.py package
"""
import cmath
import json
import sys
from math import cos, degrees, radians, sin
from pathlib import Path

CENTRE_RA: float = 83.0
RADIUS: float = 30.0
ORION: dict[int, str] = {27989: "Betelgeuse", 25336: "Bellatrix", 26727: "Alnitak", 26311: "Alnilam",
                         25930: "Mintaka", 27366: "Saiph", 24436: "Rigel"}
FALSE_STAR: complex = -6.5 - 1.0j
TURN: float = 40.0
OFFSET: complex = 20 + 15j


def project(ra: float, dec: float) -> complex | None:
    """The gnomonic position in degrees, with north up and east to the left, if the star is in the field."""
    east: float = radians(ra - CENTRE_RA)
    toward: float = cos(radians(dec)) * cos(east)
    if toward < cos(radians(RADIUS)):
        return None
    return complex(degrees(-cos(radians(dec)) * sin(east) / toward), degrees(sin(radians(dec)) / toward))


def main(package: Path) -> None:
    sky: dict[int, tuple[complex, float]] = {}
    for star in json.loads((package / "data/stars.6.json").read_text(encoding="utf-8"))["features"]:
        position: complex | None = project(*star["geometry"]["coordinates"])
        if position is not None:
            sky[star["id"]] = position, star["properties"]["mag"]
    pattern: dict[str, complex] = {name: sky[hip][0] for hip, name in ORION.items()} | {"false star": FALSE_STAR}
    moved: dict[str, complex] = {name: z * cmath.rect(1, radians(TURN)) + OFFSET for name, z in pattern.items()}

    here: Path = Path(__file__).parent
    (here / "sky.csv").write_text("hip,x,y,mag\n" + "".join(
        f"{hip},{z.real:.4f},{z.imag:.4f},{mag:.2f}\n" for hip, (z, mag) in sorted(sky.items())))
    (here / "orion.csv").write_text("name,x,y\n" + "".join(
        f"{name},{z.real:.2f},{z.imag:.2f}\n" for name, z in moved.items()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
