"""Small instances as JSON, of every valuation type."""

from itertools import combinations

from hypothesis import strategies as st

from tests.brute import subsets

signed = st.integers(-6, 6) | st.sampled_from(["1/2", "-7/3", "0.1", "2.5"])
amounts = st.integers(0, 6) | st.sampled_from(["1/2", "7/3", "0.1"])


def row(items, values):
    return st.lists(values, min_size=len(items), max_size=len(items))


def typed(name, **fields):
    return st.fixed_dictionaries({"type": st.just(name), **fields})


def additive(items, values=signed):
    return typed("additive", values=row(items, values))


def table(items, values=signed):
    return typed("table", values=row(range(2 ** len(items) - 1), values).map(lambda v: [0, *v]))


def graph(name, items):
    pairs = list(combinations(items, 2))
    weights = row(pairs, st.none() | st.just(1) | amounts)
    return typed(
        name,
        edges=weights.map(
            lambda ws: [[*p, w] for p, w in zip(pairs, ws, strict=True) if w is not None]
        ),
    )


def coverage(items):
    covers = st.fixed_dictionaries(
        dict.fromkeys(items, st.lists(st.sampled_from("pqrs"), unique=True))
    )
    return typed("coverage", covers=covers, weights=st.dictionaries(st.sampled_from("pq"), amounts))


def xor(items):
    if not items:
        return typed("xor", bids=st.just([]))
    wanted = st.lists(st.sampled_from(items), min_size=1, unique=True)
    bid = st.fixed_dictionaries({"items": wanted, "value": amounts})
    return typed("xor", bids=st.lists(bid, max_size=4))


def simple(items):
    return st.one_of(
        additive(items),
        table(items),
        graph("cut", items),
        graph("density", items),
        coverage(items),
        xor(items),
        typed("budget", values=row(items, signed), cap=amounts),
        typed("top_k", values=row(items, signed), k=st.integers(0, 3)),
    )


def any_type(items):
    return st.one_of(
        simple(items),
        typed("quasilinear", reward=simple(items), costs=row(items, signed)),
        typed("sum", terms=st.lists(simple(items), min_size=1, max_size=3)),
    )


def nonnegative(items):
    return table(items, st.integers(0, 3) | st.integers(0, 60))


@st.composite
def subadditive(draw, items):
    """An arbitrary σ-subadditive table that is globally nonnegative."""
    values = [0, *draw(row(range(2 ** len(items) - 1), st.integers(-9, 20)))]
    for whole in range(len(values)):
        parts = (part for part in range(1, whole) if part & whole == part)
        values[whole] = min([values[whole], *(values[p] + values[whole ^ p] for p in parts)])
    # Adding an additive function keeps it σ-subadditive.
    lift = max(0, -values[-1])
    return {"type": "table", "values": [v + lift * (index & 1) for index, v in enumerate(values)]}


def in_either_class(items):
    return nonnegative(items) | subadditive(items)


@st.composite
def instances(draw, valuation=any_type, agents=(1, 4), items=(0, 5)):
    names = list("abcdefghij"[: draw(st.integers(*items))])
    specs = draw(st.lists(valuation(names), min_size=agents[0], max_size=agents[1]))
    return {
        "format": "exactfair-instance/1",
        "items": names,
        "agents": dict(zip("ABCDEFGH", specs, strict=False)),
    }


@st.composite
def allocated(draw, instances):
    instance = draw(instances)
    items, agents = instance["items"], list(instance["agents"])
    owners = draw(row(items, st.sampled_from(agents)))
    return instance, {a: [g for g, o in zip(items, owners, strict=True) if o == a] for a in agents}


def all_sets(size):
    return subsets(range(size))
