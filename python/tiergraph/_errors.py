"""The classes that tiergraph adds to Python's own exceptions and warnings."""


class UnknownVertexError(KeyError, ValueError):
    """No vertex has an id that was given."""

    def __str__(self) -> str:
        return ValueError.__str__(self)


class GraphWarning(UserWarning):
    """An input or an answer is in doubt. The message names the keyword that settles it."""
