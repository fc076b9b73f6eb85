"""The whole check: read the sections, then verify every claim."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from . import cake, cake_classes, classes, edits, optimum, outcome, properties
from .cake_valuations import FORMAT as CAKE_FORMAT
from .cake_valuations import Cake, RecordedCake
from .instance import FORMAT as INSTANCE_FORMAT
from .instance import Allocation, Instance
from .node import Node
from .valuations import Recorded

FORMAT = "exactfair-certificate/1"

Subject = TypeVar("Subject")

INSTANCE_CLAIMS: dict[str, Callable[[Node, Instance], str]] = {
    "marginal_bound": outcome.check_marginal_bound,
    "classes": classes.check_classes,
    "impossible": optimum.check_impossible,
}
ALLOCATION_CLAIMS: dict[str, Callable[[Node, Allocation], str]] = {
    "values": outcome.check_values,
    "gap": outcome.check_gap,
    "gap_bound": outcome.check_gap_bound,
    "nonempty": outcome.check_nonempty,
    "contiguous": outcome.check_contiguous,
    "constraints": outcome.check_constraints,
    "edits_at_most": edits.check_edits_at_most,
    "edits_at_least": edits.check_edits_at_least,
    "property": properties.check_property,
    "optimum": optimum.check_optimum,
}
CAKE_CLAIMS: dict[str, Callable[[Node, Cake], str]] = {
    **cake.CAKE_CLAIMS,
    "cake_class": cake_classes.check_cake_class,
}
CLAIM_TYPES = (*INSTANCE_CLAIMS, *ALLOCATION_CLAIMS, *CAKE_CLAIMS)

ON_RECORDED_ANSWERS = (
    "This stands on the recorded answers of a Python callable, which the checker cannot confirm."
)


def verify(certificate: Node) -> list[str]:
    """Return what was verified, in words, or raise."""
    certificate.tag("format", [FORMAT])
    fields = certificate.fields("format", "instance", "claims", optional=["allocation"])
    claims = fields["claims"].elements()
    fields["claims"].require(bool(claims), "there must be a claim")

    statements = []
    valuations: Sequence[object]
    if fields["instance"].tag("format", [INSTANCE_FORMAT, CAKE_FORMAT]) == CAKE_FORMAT:
        certificate.require("allocation" not in fields, "a cake has no allocation")
        whole = Cake(fields["instance"])
        checks, valuations = about(whole, CAKE_CLAIMS), whole.valuations
    else:
        instance = Instance(fields["instance"])
        # A few bytes can make a claim that looks at every agent and item.
        instance.budget.spend(len(claims) * instance.size, "checking so many claims")
        checks, valuations = about(instance, INSTANCE_CLAIMS), instance.valuations
        checks |= about(Cake(fields["instance"], instance), CAKE_CLAIMS)
        if "allocation" in fields:
            checks |= about(Allocation(fields["allocation"], instance), ALLOCATION_CLAIMS)
            sizes = f"{len(instance.items)} item(s) goes to exactly one of {len(instance.agents)}"
            statements.append(f"Each of {sizes} agent(s).")
    statements += [checks[claim.tag("type", checks)](claim) for claim in claims]
    if any(isinstance(valuation, Recorded | RecordedCake) for valuation in valuations):
        statements.append(ON_RECORDED_ANSWERS)
    return statements


def about(
    subject: Subject, table: Mapping[str, Callable[[Node, Subject], str]]
) -> dict[str, Callable[[Node], str]]:
    """The table's checks, each applied to this subject."""

    def bound(check: Callable[[Node, Subject], str]) -> Callable[[Node], str]:
        return lambda claim: check(claim, subject)

    return {name: bound(check) for name, check in table.items()}
