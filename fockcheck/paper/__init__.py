"""The statements of a paper, each judged by proofs and by calculations."""

from fockcheck.paper.findings import Finding, Reproduction
from fockcheck.paper.reproduce import reproduce_paper

__all__ = ["Finding", "Reproduction", "reproduce_paper"]
