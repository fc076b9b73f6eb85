"""Asking the checker, and whether a certificate is about the user's own instance."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import proofs_check
from exactfair.api import as_instance
from exactfair.errors import InputError, quoted
from exactfair.formats.files import parse_json, read_text
from exactfair.instance import Instance
from exactfair.limits import current_limits
from exactfair.spec import Spec
from exactfair.valuations import Oracle, Valuation
from proofs_check import Verdict


def check(certificate: Any, against: Any = None) -> Verdict:
    """The checker's verdict on a certificate: a path, a dict, or a result that has one.

    With `against` (an Instance, a path, or values), it must also be about that instance.
    """
    certificate = getattr(certificate, "certificate", certificate)
    if isinstance(certificate, str | os.PathLike):
        verdict = proofs_check.check_file(Path(certificate), current_limits())
    else:
        verdict = proofs_check.check(certificate, current_limits())
    if against is None or not verdict:
        return verdict
    return confirm_subject(verdict, certificate, as_instance(against))


def confirm_subject(verdict: Verdict, certificate: Any, instance: Instance) -> Verdict:
    """Keep a verified verdict only if the certificate's instance is the given one."""
    if not isinstance(certificate, Mapping):
        certificate = parse_json(read_text(Path(certificate)))
    certified = Instance.from_json(certificate["instance"])
    if difference := first_difference(certified, instance):
        return Verdict("rejected", reason=f"it is about another instance: {difference}")
    return Verdict("verified", (*verdict.statements, "Its instance is the one that was given."))


def first_difference(certified: Instance, given: Instance) -> str | None:
    """The order of agents is immaterial. That of items is not: blocks and tables depend on it."""
    for ours, theirs in (certified.agents, given.agents), (certified.items, given.items):
        if strays := [n for n in ours if n not in theirs] + [n for n in theirs if n not in ours]:
            return f"only one of the two has the {ours.kind} {quoted(strays)}"
    if list(map(given.items.position, certified.items)) != list(range(len(given.items))):
        return "the items are in another order"
    compared = set()
    for agent, valuation in zip(certified.agents, certified.valuations, strict=True):
        pair = (valuation, given.valuations[given.agents.position(agent)])
        if pair not in compared and not _agree(*pair, given):
            return f"the valuation of {quoted([agent])} differs"
        compared.add(pair)
    ours_by_agent = certified.constraints.to_spec(certified.agents, given.items)
    if ours_by_agent != given.constraints.to_spec(given.agents, given.items):
        return "the constraints differ"
    return None


def _agree(certified: Valuation, given: Valuation, instance: Instance) -> bool:
    spec = certified.to_spec(instance.items)
    if not isinstance(certified, Oracle):
        return spec == given.to_spec(instance.items)
    try:
        answers = (Spec(query).members() for query in spec["queries"])
        return all(
            given.value(each["items"].subset(instance.items)) == each["value"].number()
            for each in answers
        )
    except InputError:
        return False
