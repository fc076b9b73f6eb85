"""How many allocations of a small instance are fair, all judged at once in integer arrays."""

from functools import cached_property
from itertools import permutations

import numpy as np

from exactfair.lab.question import Question, allocations_of
from exactfair.lab.tables import Integers


class Scorer:
    """`tables` has a row of all sets' values for each agent, or one row if they are identical."""

    def __init__(self, question: Question, agents: int, items: int) -> None:
        self._notion, self._agents, self._items = question.notion, agents, items
        self._allocations = allocations_of(question, agents, items).T
        rows = np.arange(agents)[:, np.newaxis] * (not question.identical)
        self._starts = rows * 2**items
        # Positions in the flattened tables, with a column for each allocation.
        self._held = self._starts + self._allocations

    @cached_property
    def _pairs(self) -> tuple[Integers, Integers]:
        agent, other = np.array(list(permutations(range(self._agents), 2))).T
        judge = agent if self._notion.goal == "envy" else other
        return self._held[agent], self._starts[judge] + self._allocations[other]

    @cached_property
    def _edited(self) -> Integers:
        """For each item, every set after that item's edit, where the notion allows the edit."""
        sets, bits = np.arange(2**self._items), 1 << np.arange(self._items)[:, np.newaxis]
        removals_only = self._notion.name in ("EF1", "EFX", "EQ1")
        edited: Integers = sets & ~bits if removals_only else sets ^ bits
        return edited

    def _raised(self, tables: Integers) -> Integers:
        """Each set's greatest value within one edit."""
        raised: Integers = np.maximum(tables, tables[:, self._edited].max(axis=1))
        return raised

    def fair_allocations(self, tables: Integers, marginal_bound: int) -> int:
        notion = self._notion
        if notion.name == "GAP":
            values = tables.take(self._held)
            gaps = (values.max(axis=0) - values.min(axis=0)) * notion.marginals.denominator
            bound = notion.marginals.numerator * marginal_bound
            return int((gaps <= max(0, bound - notion.strict)).sum())
        if notion.name in ("PROP", "PROP1"):
            best = self._raised(tables) if notion.name == "PROP1" else tables
            content = (self._agents * best - tables[:, -1:]).take(self._held) >= 0
        else:
            content = self._content_pairs(tables)
        return int(content.all(axis=0).sum())

    def _content_pairs(self, tables: Integers) -> Integers:
        own, theirs = self._pairs
        name = self._notion.name
        highs, negated_lows = [tables], [-tables]
        for _ in range(
            1 if name in ("EF1", "EFX", "EQ1") else min(self._notion.edits, self._items)
        ):
            highs.append(self._raised(highs[-1]))
            negated_lows.append(self._raised(negated_lows[-1]))
        splits = zip(highs, reversed(negated_lows), strict=True)
        content: Integers = np.any([a.take(own) + b.take(theirs) >= 0 for a, b in splits], axis=0)
        if name == "EFX":
            shortfall = tables.take(theirs) - tables.take(own)
            for side, helped in (own, tables), (theirs, -tables):
                gains = helped[:, self._edited] - helped[:, np.newaxis]
                ample = 2 * abs(tables).max()
                content &= np.where(gains > 0, gains, ample).min(axis=1).take(side) >= shortfall
        return content
