class UsageError(Exception):
    """The batch cannot start. The message says why."""


def printable(text: object) -> str:
    """With escapes for what a file name may hold and a terminal would obey."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in str(text))
