"""The errors that reach a user. Each message names the cause and the remedy."""


class VuzaError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(VuzaError, ValueError):
    """The input is wrong, ambiguous or past a limit. Nothing was changed."""


class Fault(VuzaError):
    """The work could not be done: a disk, a licence, or two results that disagree."""


class Stopped(VuzaError):
    """A time limit or a request to stop came before the answer."""
