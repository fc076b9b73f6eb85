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
    from exactfair.certify.certificate import Certificate as Certificate
    from exactfair.checking import check as check
    from exactfair.errors import CertificateRejected as CertificateRejected
    from exactfair.errors import InputError as InputError
    from exactfair.errors import Undecided as Undecided
    from exactfair.instance import Instance as Instance
    from exactfair.limits import use_limits as use_limits
    from exactfair.result import Result as Result
    from proofs_check import Limits as Limits
    from proofs_check import Verdict as Verdict

# Each name is imported on first use, so that `--help` and `check` start at once.
_HOMES = {
    "Certificate": "exactfair.certify.certificate",
    "CertificateRejected": "exactfair.errors",
    "InputError": "exactfair.errors",
    "Instance": "exactfair.instance",
    "Limits": "proofs_check",
    "Result": "exactfair.result",
    "Undecided": "exactfair.errors",
    "Verdict": "proofs_check",
    "audit": "exactfair.api",
    "check": "exactfair.checking",
    "load": "exactfair.api",
    "solve": "exactfair.api",
    "sperner_walk": "exactfair.allocate.sperner",
    "use_limits": "exactfair.limits",
}

if not TYPE_CHECKING:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'exactfair' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return __all__
