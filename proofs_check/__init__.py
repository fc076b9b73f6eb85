"""The independent checker of exactfair certificates.

It imports the standard library only and shares no code with the solvers. Start reading at
certificate.py; the format is specified in certificates/README.md.
"""

from .limits import Limits
from .verdict import Verdict, check, check_file, check_text

__all__ = ["Limits", "Verdict", "check", "check_file", "check_text"]
