"""`exactfair partition` against pymetis: quality, time and growth.

    python benchmarks/partition.py samples   every sample graph, at K = 2, 8 and 64
    python benchmarks/partition.py meshes    quality and time on meshes
    python benchmarks/partition.py growth    a hundred thousand and a million vertices

With no argument it runs all three. The sample graphs are read from ../shared/data, if it is there.
"""

import csv
import json
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np
from measure import EXACTFAIR, median_run, print_header, print_row

import exactfair

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
MEASURES = ("cut", "density")

# Reads a METIS file, calls pymetis, and prints the parts.
PEER = """
import sys, pymetis
with open(sys.argv[1]) as file:
    next(file)
    adjacency = [[int(word) - 1 for word in line.split()] for line in file]
print(*pymetis.part_graph(int(sys.argv[2]), adjacency=adjacency).vertex_part)
"""


def write_mesh(path: Path, side: int, diagonals: bool) -> Path:
    """A square grid; with `diagonals`, each cell is split into two triangles at random."""
    grid = np.arange(side * side).reshape(side, side)
    pairs = [(grid[:-1], grid[1:]), (grid[:, :-1], grid[:, 1:])]
    if diagonals:
        falling = np.random.default_rng(side).random((side - 1, side - 1)) < 0.5
        top = np.where(falling, grid[:-1, :-1], grid[:-1, 1:])
        pairs.append((top, np.where(falling, grid[1:, 1:], grid[1:, :-1])))
    ones, others = (np.concatenate([pair[end].ravel() for pair in pairs]) for end in (0, 1))
    tails, heads = np.concatenate([ones, others]), np.concatenate([others, ones])
    rows = np.split(heads[np.lexsort((heads, tails))] + 1, np.cumsum(np.bincount(tails))[:-1])
    with path.open("w") as file:
        print(side * side, len(ones), file=file)
        file.writelines(" ".join(map(str, row.tolist())) + "\n" for row in rows)
    return path


def peer_values(path: Path, output: str, measure: str) -> list[Fraction]:
    """The values of the peer's parts, computed here and not by exactfair."""
    owners = output.split()
    ends: Counter[tuple[str, bool]] = Counter()
    with path.open() as file:
        next(file)
        for owner, line in zip(owners, file, strict=True):
            ends.update((owner, owners[int(word) - 1] == owner) for word in line.split())
    return [
        Fraction(ends[part, False]) if measure == "cut" else Fraction(ends[part, True], 2 * size)
        for part, size in Counter(owners).items()
    ]


def compare(path: Path, parts: int, measure: str, times: int, folder: Path) -> tuple[float, int]:
    """Print a row, and return our time and the number of edges."""
    peer = median_run(times, sys.executable, "-c", PEER, path, parts)
    flags = ("-k", parts, "--measure", measure, "--json", "-o", folder / "certificate.json")
    ours = median_run(times, *EXACTFAIR, "partition", path, *flags)
    result, theirs = json.loads(ours.output), peer_values(path, peer.output, measure)
    worst = max(theirs) if measure == "cut" else min(theirs)
    figures = (max(theirs) - min(theirs), result["gap"], worst, result["worst"])
    print_row(
        path.stem,
        parts,
        measure,
        *(f"{float(Fraction(each)):.5g}" for each in figures),
        f"{float(Fraction(result['imbalance'])):.2%}",
        f"{ours.seconds:.2f}",
        f"{ours.seconds / peer.seconds:.1f}",
        f"{ours.mebibytes:.0f}",
    )
    return ours.seconds, result["edges"]


def comparison_header(title: str) -> None:
    quality = ("pymetis gap", "gap", "pymetis worst", "worst", "imbalance")
    print_header(title, "graph", "K", "measure", *quality, "seconds", "time / pymetis", "MiB")


def meshes(folder: Path) -> None:
    comparison_header("Meshes. Our time is the whole command, with the certificate and its check.")
    paths = [
        DATA / "graphs" / "delaunay_n15.graph",
        write_mesh(folder / "triangles-200.graph", 200, diagonals=True),
        write_mesh(folder / "squares-200.graph", 200, diagonals=False),
    ]
    for path in filter(Path.exists, paths):
        for measure in MEASURES:
            for parts in 8, 64:
                compare(path, parts, measure, 3, folder)


def growth(folder: Path) -> None:
    comparison_header("Growth, on triangle meshes.")
    # One at a time: a child process's peak memory is never less than ours when it starts.
    paths = (write_mesh(folder / f"triangles-{side}.graph", side, True) for side in (316, 1000))
    small, large = (compare(path, 64, "cut", 1, folder) for path in paths)
    print(
        f"\n{large[1] / small[1]:.1f} times the edges took {large[0] / small[0]:.1f} times as long."
    )


def samples(folder: Path) -> None:
    if not DATA.is_dir():
        print(f"\nThe sample graphs are skipped: there is no {DATA}.")
        return
    cases = [(measure, parts) for measure in MEASURES for parts in (2, 8, 64)]
    columns = (f"{measure}, K = {parts}" for measure, parts in cases)
    print_header("Gaps on the sample graphs.", "graph", "vertices", "edges", "Δ", *columns)
    with (DATA / "SOURCES.tsv").open(newline="") as file:
        sources = [row for row in csv.DictReader(file, delimiter="\t") if row["vertices"]]
    for row in sources:
        size, edges = int(row["vertices"]), int(row["simple_edges"])
        results = {
            (measure, parts): exactfair.partition(DATA / row["file"], parts, measure)
            for measure, parts in cases
            if parts <= size
        }
        for case, each in results.items():
            if (
                (each.vertices, each.edges) != (size, edges)
                or not each.within_bound
                or not all(each)
            ):
                raise SystemExit(f"{row['file']} {case}: wrong counts, or outside the bound")
        gaps = (f"{float(results[case].gap):.3g}" if case in results else "" for case in cases)
        print_row(Path(row["file"]).name, size, edges, results["cut", 2].bound, *gaps)


if __name__ == "__main__":
    tables = {each.__name__: each for each in (samples, meshes, growth)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or tables:
            tables[name](Path(scratch))
