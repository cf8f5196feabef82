"""The exceptions that end a job. Each prints as one line naming the cause and the place."""


class Error(Exception):
    """The base class of the tool's exceptions. It means that the job could not be done."""


class OptionError(Error):
    """An option has a value that cannot be used."""


class InputError(Error):
    """An input file is missing, unreadable or not what the job needs."""


class MappingError(Error):
    """A mapping table or profile is faulty."""


class OutputError(Error):
    """An output file or a temporary file could not be written."""


class HarvestError(Error):
    """A catalogue's server could not be reached, or did not give all of its records."""


class PublishError(Error):
    """A store refused the graph or could not be reached."""
