"""The ways in which a download can fail."""


class DownloadError(Exception):
    """A file could not be downloaded. `status` is the server's HTTP status, if it refused."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class MissingFileError(DownloadError):
    """The server does not have the file, or has only an empty zip in its place."""


class OutOfTimeError(DownloadError):
    """The time allowed for a file ran out."""


class ProxyError(DownloadError):
    """The proxy's settings are at fault, so no other address would work either."""
