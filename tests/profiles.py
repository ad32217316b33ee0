"""What the quick profile of hypothesis cuts short, and the long one does in full."""

from hypothesis import settings

IS_QUICK = settings().max_examples <= settings.get_profile("quick").max_examples


def fewer_when_quick(examples=15, *, otherwise=None):
    """Settings for a slow property. The long profile keeps its examples, or draws `otherwise`."""
    return settings(max_examples=examples if IS_QUICK else otherwise or settings().max_examples)
