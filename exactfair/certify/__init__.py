"""Audits and their witnesses, and the certificates that carry them."""
