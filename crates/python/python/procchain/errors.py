"""Why a question has no answer. The text of each is a report of what is wrong, where, and what would work."""


class Error(Exception):
    """Any of the errors below."""


class InvalidError(Error, ValueError):
    """The model or the question is at fault."""


class TooLargeError(Error):
    """A limit would be passed. For a model, `estimate=True` often gives an answer all the same."""


class NoAnswerError(Error):
    """The question is sound, but there is no trustworthy answer."""


class ProcchainWarning(UserWarning):
    """A reason to doubt a model or an answer."""
