"""What pathdb raises, and what it warns of."""


class Error(Exception):
    """The base of every pathdb error. Its text is written for the user."""

    file: str | None = None
    """The file at fault."""
    line: int | None = None
    """The line at fault, counted from 1."""
    hint: str | None = None
    """What can be done about it."""


class InputError(Error, ValueError):
    """A file or a value cannot be read as what it should be."""


class StorageError(Error, OSError):
    """The operating system refused a read or a write."""


class NotFoundError(Error, LookupError):
    """No store, pathway, compound, source or network has that name."""


class AmbiguousError(Error, LookupError):
    """Several things have that name."""


class OptionError(Error, ValueError):
    """An option is unknown, out of range, or does not go with another."""


class TooLargeError(Error):
    """The work would pass one of the stated limits."""


class DamagedError(Error):
    """The store is damaged, or the file is no store."""


class NewerFormatError(Error):
    """A newer release wrote the store."""


class BusyError(Error, TimeoutError):
    """Another writer held the store for the whole timeout."""


class ReadOnlyError(Error):
    """The store was opened for reading only."""


class ClosedError(Error, ValueError):
    """The database was closed, or the transaction has ended."""


class DataWarning(UserWarning):
    """Something in a file or a query was skipped or assumed."""
