"""Fair division beyond monotone valuations, in exact arithmetic, with checkable certificates.

The names listed here, and the modules named in docs/python.md, are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from exactfair.allocate.sperner import sperner_walk as sperner_walk
    from exactfair.api import audit as audit
    from exactfair.api import load as load
    from exactfair.api import solve as solve
    from exactfair.cake.divide import divide_cake as divide_cake
    from exactfair.cake.instance import Cake as Cake
    from exactfair.cake.result import CakeResult as CakeResult
    from exactfair.certify.certificate import Certificate as Certificate
    from exactfair.checking import check as check
    from exactfair.errors import CertificateRejected as CertificateRejected
    from exactfair.errors import InputError as InputError
    from exactfair.errors import Undecided as Undecided
    from exactfair.graphs.api import audit_partition as audit_partition
    from exactfair.graphs.api import partition as partition
    from exactfair.graphs.result import Partition as Partition
    from exactfair.instance import Instance as Instance
    from exactfair.lab.classify import classify as classify
    from exactfair.lab.existence import exists as exists
    from exactfair.lab.search import search as search
    from exactfair.limits import use_limits as use_limits
    from exactfair.report.page import write_report as write_report
    from exactfair.result import Result as Result
    from proofs_check import Limits as Limits
    from proofs_check import Verdict as Verdict

# Each name is imported on first use, so that `--help` and `check` start at once.
_HOMES = {
    "Cake": "exactfair.cake.instance",
    "CakeResult": "exactfair.cake.result",
    "Certificate": "exactfair.certify.certificate",
    "CertificateRejected": "exactfair.errors",
    "InputError": "exactfair.errors",
    "Instance": "exactfair.instance",
    "Limits": "proofs_check",
    "Partition": "exactfair.graphs.result",
    "Result": "exactfair.result",
    "Undecided": "exactfair.errors",
    "Verdict": "proofs_check",
    "audit": "exactfair.api",
    "audit_partition": "exactfair.graphs.api",
    "check": "exactfair.checking",
    "classify": "exactfair.lab.classify",
    "divide_cake": "exactfair.cake.divide",
    "exists": "exactfair.lab.existence",
    "load": "exactfair.api",
    "partition": "exactfair.graphs.api",
    "search": "exactfair.lab.search",
    "solve": "exactfair.api",
    "sperner_walk": "exactfair.allocate.sperner",
    "use_limits": "exactfair.limits",
    "write_report": "exactfair.report.page",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'exactfair' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return __all__
