"""The one exception that is pcgrl's own. Bad arguments raise Python's."""


class GenerationError(RuntimeError):
    """A request was understood, but no level fits it, or too few were found."""
