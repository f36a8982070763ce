"""Why the passes may refuse a diagram."""


class DiagramError(ValueError):
    """A fault in the diagram or graph that was given."""


class ZeroMapError(DiagramError):
    """The matrix is zero, so no circuit could ever succeed."""


class NotUnitaryError(DiagramError):
    """The diagram is not a multiple of a unitary, or could not be shown to be one."""


class TooLargeError(DiagramError):
    """Contracting the diagram would take more memory or work than was allowed."""
