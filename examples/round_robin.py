"""Audit a plain round robin: one edit ends envy for goods, but not once chores are mixed in.

Run it with `python examples/round_robin.py`. It needs hypothesis.
"""

from hypothesis import given, settings

from exactfair.testing import assert_efe, instances


def round_robin(instance):
    """The agents take turns, and each takes the item that it likes best of those that are left."""
    bundles = [[] for _ in instance.valuations]
    left = list(instance.items.labels)
    for turn in range(len(left)):
        agent = turn % len(bundles)
        favourite = max(left, key=lambda item: instance.valuations[agent].value({item}))
        left.remove(favourite)
        bundles[agent].append(favourite)
    return bundles


def audit_on(classes):
    @settings(max_examples=200, derandomize=True, database=None, deadline=None)
    @given(instances(classes))
    def ends_envy_with_one_edit(instance):
        assert_efe(instance, round_robin(instance), 1)

    try:
        ends_envy_with_one_edit()
    except AssertionError as failure:
        print(f"{classes}: {failure}")
    else:
        print(f"{classes}: no failure in 200 instances")


if __name__ == "__main__":
    audit_on("additive,nonnegative")
    audit_on("additive")
