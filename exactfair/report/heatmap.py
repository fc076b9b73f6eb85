"""Who envies whom, by how much, and what would end it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from math import ceil

from exactfair.certify.comparison import Edit
from exactfair.rationals import Rational
from exactfair.report.certified import Certified
from exactfair.report.text import number, shortened
from exactfair.report.words import edits_in_words
from exactfair.spec import Json

SHADES = 5
MOST_IN_WORDS = 8
MOST_DRAWN = 200
_MOST_UNCLAIMED_WORK = 5_000_000


@dataclass(frozen=True)
class Cell:
    """`agent` finds its own side worth `own`, and that of `other` worth `theirs`, which is more."""

    agent: str
    other: str
    own: Rational
    theirs: Rational
    edits: tuple[Json, ...] = ()

    @property
    def amount(self) -> Rational:
        return self.theirs - self.own


class HeatMap:
    """The unfair pairs under one notion. They have witnesses if the certificate claims a bound."""

    def __init__(self, facts: Certified, notion: str, cells: list[Cell]) -> None:
        self._facts = facts
        self.notion = notion
        self.agents = list(facts.allocation or facts.values)
        self.cells = {(cell.agent, cell.other): cell for cell in cells}
        self.witnessed = any(cell.edits for cell in cells)
        self.in_words = len(self.agents) <= MOST_IN_WORDS
        self.greatest = max(cell.amount for cell in cells)
        self.by_agent = _grouped(cells, lambda cell: cell.agent)
        """Each agent's cells, the worst first. The agents with the most cells come first."""

    @cached_property
    def rows(self) -> list[str]:
        return self.agents if self.in_words else list(self.by_agent)[:MOST_DRAWN]

    @cached_property
    def columns(self) -> list[str]:
        by_other = _grouped(list(self.cells.values()), lambda cell: cell.other)
        return self.agents if self.in_words else list(by_other)[:MOST_DRAWN]

    @property
    def is_cropped(self) -> bool:
        return len(self.cells) > sum(1 for _ in self.drawn())

    def drawn(self) -> Iterator[tuple[int, int, Cell]]:
        columns = {name: index for index, name in enumerate(self.columns)}
        for row, agent in enumerate(self.rows):
            for cell in self.by_agent.get(agent, ()):
                if cell.other in columns:
                    yield row, columns[cell.other], cell

    def shade(self, cell: Cell) -> int:
        return ceil(Fraction(cell.amount) * SHADES / self.greatest)

    def sentence(self, cell: Cell) -> str:
        values = f"{number(cell.own, room=9)} against {number(cell.theirs, room=9)}"
        is_so, would_not = (
            ("envies", "envy") if self.notion == "envy" else ("has less than", "have less than")
        )
        if not cell.edits:
            return f"{cell.agent} {is_so} {cell.other} ({values})."
        instance = self._facts.instance
        edits = tuple(
            Edit(
                instance.agents.position(e["bundle"]), instance.items.position(_item(e)), "add" in e
            )
            for e in cell.edits
        )
        ending = edits_in_words(instance, edits)
        return f"{cell.agent} would not {would_not} {cell.other} {ending} (now {values})."

    @staticmethod
    def label(cell: Cell) -> str:
        """The witness in a few words, such as "ends if Bo loses piano"."""
        if len(cell.edits) > 3:
            return f"ends after {len(cell.edits)} edits"
        changes = " and ".join(
            f"{shortened(e['bundle'], 14)} {'gains' if 'add' in e else 'loses'} "
            + shortened(_item(e), 24)
            for e in cell.edits
        )
        return f"ends if {changes}" if changes else ""


def _item(edit: Json) -> str:
    return str(edit["add"] if "add" in edit else edit["remove"])


def _grouped(cells: list[Cell], key: Callable[[Cell], str]) -> dict[str, list[Cell]]:
    groups = defaultdict(list)
    for cell in sorted(cells, key=lambda cell: -cell.amount):
        groups[key(cell)].append(cell)
    return dict(sorted(groups.items(), key=lambda group: -len(group[1])))


def heat_maps(facts: Certified) -> list[HeatMap]:
    """Envy, and before it inequity if that is what the allocation is good at."""
    if facts.division:
        found = {"envy": _cake_cells(facts)}
    elif facts.allocation is None or facts.measure or not facts.values:
        return []
    else:
        notions = ["equity", "envy"] if facts.favours_equity else ["envy"]
        found = {notion: _item_cells(facts, notion) for notion in notions}
    return [HeatMap(facts, notion, cells) for notion, cells in found.items() if cells]


def _item_cells(facts: Certified, notion: str) -> list[Cell]:
    instance, values = facts.instance, facts.values
    position = cache(instance.agents.position)
    worth = cache(lambda valuation, holder: valuation.value(facts.bundles[holder]))

    def cell(agent: str, other: str, edits: tuple[Json, ...] = ()) -> Cell:
        judge = instance.valuations[position(agent if notion == "envy" else other)]
        return Cell(agent, other, values[agent], worth(judge, position(other)), edits)

    if claim := facts.best_upper(notion):
        return [cell(w["agent"], w["other"], tuple(w["edits"])) for w in claim["witnesses"]]
    # No claim covers the pairs, so the checker has not shown that they are cheap to evaluate.
    sizes = [len(bundle) for bundle in facts.bundles]
    if len(values) > MOST_DRAWN or facts.caveats:
        return []
    if sum(v.cost(s) for v in instance.distinct_valuations for s in sizes) > _MOST_UNCLAIMED_WORK:
        return []
    cells = (cell(agent, other) for agent in values for other in values)
    return [each for each in cells if each.amount > 0]


def _cake_cells(facts: Certified) -> list[Cell]:
    division = facts.division
    assert division
    negligible = division.envy * 10**6 <= max(max(v, -v) for v in division.values.values())
    if negligible or len(division.pieces) > MOST_DRAWN // 4 or facts.caveats:
        return []
    # Irrational cuts are rounded, which must not make envy out of a tie.
    noise = division.envy / Fraction(10**12) if division.irrational else 0
    cells = []
    for agent, own in division.pieces.items():
        value = facts.cake.valuations[facts.cake.agents.position(agent)].value
        cells += [Cell(agent, a, value(*own), value(*ends)) for a, ends in division.pieces.items()]
    return [cell for cell in cells if cell.amount > noise]
