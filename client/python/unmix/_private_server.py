"""The client's side of proto/private_server.h."""
from __future__ import annotations

import os
import subprocess

from unmix._error import Error


class PrivateServer:
    """An unmixd that ends with this process, however that ends."""

    def __init__(self) -> None:
        try:
            # In its own session, it outlives a Ctrl-C in a notebook.
            self._process = subprocess.Popen(
                ["unmixd", "--private"], stdin=subprocess.PIPE,
                stdout=subprocess.PIPE, bufsize=0, start_new_session=True,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
        except OSError as error:
            raise Error(
                f"cannot start a private server: {error.strerror}. Put unmixd "
                "on the PATH, or name a running server.",
                "UNAVAILABLE") from None
        assert self._process.stdout is not None
        folder = b""
        while (byte := self._process.stdout.read(1)) not in (b"", b"\0"):
            folder += byte
        if not byte:
            self._process.communicate()
            raise Error("the private server did not start.", "UNAVAILABLE")
        self._folder = os.open(folder, os.O_PATH)
        self.address = f"unix:/proc/self/fd/{self._folder}/socket"

    def stop(self) -> None:
        # Closing its input would not do if a forked child held that open.
        self._process.terminate()
        self._process.communicate()
        os.close(self._folder)
