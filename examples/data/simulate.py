#!/usr/bin/env python3
"""Writes the files of the recipes. Those of stars start from sky.csv, and the others are made up."""

import cmath
import csv
import random
from collections.abc import Callable, Iterable
from math import atan2, degrees, hypot, radians, sin
from pathlib import Path

HERE: Path = Path(__file__).parent
CENTRE_RA: float = 83.0
# Of hydrogen, per nanometre.
RYDBERG: float = 0.010967758
# Frère Jacques, as MIDI pitches with their lengths in beats. Each phrase is sung twice.
PHRASES: list[list[tuple[int, float]]] = [
    [(60, 1), (62, 1), (64, 1), (60, 1)],
    [(64, 1), (65, 1), (67, 2)],
    [(67, 0.5), (69, 0.5), (67, 0.5), (65, 0.5), (64, 1), (60, 1)],
    [(60, 1), (55, 1), (60, 2)],
]
TRIAD: list[tuple[str, int, complex]] = [("HIS", 12, 0), ("ASP|GLU", 31, 6.4), ("SER", 47, 0.1 + 8.3j)]
OTHER_RESIDUES: list[str] = ["ALA", "GLY", "LEU", "VAL", "LYS", "THR", "SER", "ASP", "GLU", "HIS"]


def write(name: str, header: str, rows: Iterable[str]) -> None:
    (HERE / name).write_text("".join(f"{line}\n" for line in [header, *rows]))


def stars(dice: random.Random) -> None:
    with open(HERE / "sky.csv") as file:
        sky = [(row["hip"], complex(float(row["x"]), float(row["y"])), row["mag"]) for row in csv.DictReader(file)]

    def frame(centre: complex, pixels_per_degree: float, angle: float) -> list[tuple[float, complex]]:
        """Magnitudes and places, 1,000 pixels square. A tenth of the stars are lost, and three are false."""
        turn = cmath.rect(pixels_per_degree, radians(angle))
        seen = [(float(mag), (z - centre) * turn) for _, z, mag in sky if dice.random() < 0.9]
        seen += [(6.0, complex(dice.uniform(-500, 500), dice.uniform(-500, 500))) for _ in range(3)]
        inside = [(mag, z) for mag, z in seen if max(abs(z.real), abs(z.imag)) < 500]
        return [(mag, z + complex(dice.gauss(500, 0.2), dice.gauss(500, 0.2))) for mag, z in inside]

    views = {"frame-1": (-6, 35, 0), "frame-2": (6 + 3j, 35, 12), "photograph": (-2 + 1j, 50, 70)}
    for name, view in views.items():
        seen = frame(*view)
        if name == "photograph":
            seen.sort(key=lambda star: star[0])
        write(f"{name}.csv", "x,y", (f"{z.real:.2f},{z.imag:.2f}" for _, z in seen))

    def position(z: complex) -> str:
        east, north = radians(-z.real), radians(z.imag)
        return f"{CENTRE_RA + degrees(atan2(east, 1)):.4f},{degrees(atan2(north, hypot(east, 1))):.4f}"

    write("catalogue.csv", "hip,ra,dec,mag", (f"{hip},{position(z)},{mag}" for hip, z, mag in sky))


def structures(dice: random.Random) -> None:
    def line(name: str, number: int, z: complex, height: float) -> str:
        return f"{name},{number},{z.real:.2f},{z.imag:.2f},{height:.2f}"

    write("triad.csv", "resn,resi,x,y,z", (line(*residue, 0) for residue in TRIAD))
    for number, acid in enumerate(["ASP", "ALA", "GLU"], 1):
        residues = {
            at: (
                dice.choice(OTHER_RESIDUES),
                complex(dice.uniform(-15, 15), dice.uniform(-15, 15)),
                dice.uniform(-15, 15),
            )
            for at in range(1, 61)
        }
        turn = cmath.rect(1, dice.uniform(0, 6))
        for name, at, z in TRIAD:
            moved = z * turn + complex(dice.gauss(0, 0.1), dice.gauss(0, 0.1))
            residues[at + number] = acid if "|" in name else name, complex(moved.real, 3), moved.imag
        write(
            f"structure-{number}.csv",
            "resn,resi,x,y,z",
            (line(name, at, z, height) for at, (name, z, height) in residues.items()),
        )


def spectrum(dice: random.Random) -> None:
    series = {"Balmer": (2, range(3, 11)), "Paschen": (3, range(8, 14))}
    lines = {f"{name} {n}": 1 / (RYDBERG * (low**-2 - n**-2)) for name, (low, upper) in series.items() for n in upper}
    write("hydrogen.csv", "line,nm", (f"{name},{nm:.3f}" for name, nm in lines.items()))
    peaks = [nm for nm in lines.values() if 385 < nm < 700] + [546.2, 589.5]
    write("peaks.csv", "pixel", (f"{(nm - 370) / 0.17 + dice.gauss(0, 0.2):.1f}" for nm in sorted(peaks)))


def music() -> None:
    def notes(phrases: list[list[tuple[int, float]]], start: float, interval: int) -> list[tuple[float, int]]:
        tune = [note for phrase in phrases for note in phrase]
        return [
            (start + sum(length for _, length in tune[:at]), pitch + interval) for at, (pitch, _) in enumerate(tune)
        ]

    song = [phrase for phrase in PHRASES for _ in range(2)]
    score = sorted(note for voice in range(3) for note in notes(song, 8 * voice, -12 * voice))
    # As it might be remembered: in another key, and with one wrong note.
    theme = [(beat, pitch - (beat == 1.5)) for beat, pitch in notes(PHRASES[2:3], 0, 2)]
    for name, rows in {"round": score, "theme": theme}.items():
        write(f"{name}.csv", "beat,pitch", (f"{beat:g},{pitch}" for beat, pitch in rows))


def lattice(dice: random.Random) -> None:
    """A hexagonal lattice with a spacing of 3.17, of which one site in twenty is vacant."""
    sites = [3.17 * complex(column + row % 2 / 2, row * 3**0.5 / 2) for row in range(34) for column in range(30)]
    atoms = [site for site in sites if dice.random() > 0.05]
    centre = 40 + 55j
    views = {"micrograph": atoms, "close-up": [atom - centre for atom in atoms if abs(atom - centre) < 24]}
    for name, view in views.items():
        rows = (f"{atom.real + dice.gauss(0, 0.03):.2f},{atom.imag + dice.gauss(0, 0.03):.2f}" for atom in view)
        write(f"{name}.csv", "x,y", rows)


def distorted(dice: random.Random) -> None:
    """Two views through one wide lens, and the nuclei of two neighbouring sections of which one is warped."""

    def views(name: str, points: list[complex], maps: list[Callable[[complex], complex]], noise: float) -> None:
        for number, seen in enumerate(maps, 1):
            found = [seen(z) + complex(dice.gauss(0, noise), dice.gauss(0, noise)) for z in points]
            write(f"{name}-{number}.csv", "x,y", (f"{z.real:.2f},{z.imag:.2f}" for z in found if dice.random() < 0.9))

    def lens(z: complex) -> complex:
        return 2000 * z * (1 - 0.05 * abs(z) ** 2)

    rays = [complex(dice.uniform(-0.75, 0.75), dice.uniform(-0.5, 0.5)) for _ in range(400)]
    views("wide", rays, [lens, lambda z: lens((z + 0.08) * cmath.rect(1, 0.05))], 0.15)

    def warped(z: complex) -> complex:
        return (z + complex(9 * sin(z.imag / 260), 7 * sin(z.real / 310 + 1))) * cmath.rect(1.02, 2.1)

    nuclei = [complex(dice.uniform(0, 800), dice.uniform(0, 800)) for _ in range(400)]
    views("section", nuclei, [complex, warped], 0.3)


if __name__ == "__main__":
    stars(random.Random(1))
    structures(random.Random(2))
    spectrum(random.Random(3))
    music()
    lattice(random.Random(4))
    distorted(random.Random(5))
