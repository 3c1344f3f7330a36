"""The exceptions that a download can raise."""


class DownloadError(Exception):
    """A file could not be downloaded. `status` is the HTTP status, if the server returned an error."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class MissingFileError(DownloadError):
    """The server does not have the file, or has only an empty zip in its place."""


class OutOfTimeError(DownloadError):
    """The time allowed for a file ran out."""


class ProxyError(DownloadError):
    """The proxy is misconfigured, so no other address would work either."""
