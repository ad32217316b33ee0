"""The statements of a paper, each judged by proofs and by calculations."""

from fockcheck.bridge.paper.findings import Finding, Reproduction
from fockcheck.bridge.paper.reproduce import reproduce_paper

__all__ = ["Finding", "Reproduction", "reproduce_paper"]
