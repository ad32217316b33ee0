"""Where the layers meet: the same device, solved exactly and in mean field."""

from fockcheck.bridge.compare import compare_engines
from fockcheck.bridge.compare_result import Comparison

__all__ = ["Comparison", "compare_engines"]
