"""Uploads and downloads, which resume by themselves."""
from __future__ import annotations

import hashlib
import os
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

from unmix._connection import Connection
from unmix._error import Error
from unmix.v1 import files_pb2

_CHUNK_BYTES = 1 << 20


def upload_path(connection: Connection, path: Path) -> files_pb2.File:
    if path.exists() and not path.is_file():
        raise ValueError(f"{path} is a folder, a pipe or a device. Give a "
                         "file; convert raw data to mzML with msconvert.")
    name = "".join(letter if letter.isprintable() else "?"
                   for letter in path.name)

    def opened() -> BinaryIO:
        return path.open("rb")

    return upload(connection, name, opened)


def upload(connection: Connection, display_name: str,
           opened: Callable[[], BinaryIO], scope: str = "") -> files_pb2.File:
    """The same name, content and scope give the same file each time."""
    checksum = hashlib.sha256()
    with opened() as source:
        while chunk := source.read(_CHUNK_BYTES):
            checksum.update(chunk)
        file = files_pb2.File(display_name=display_name,
                              size_bytes=source.tell(),
                              sha256=checksum.hexdigest())
    # As the C++ client makes it, so that either resumes the other's upload.
    identity = (file.sha256 + display_name + scope).encode()
    request = files_pb2.CreateFileRequest(
        file=file, request_id=hashlib.sha256(identity).hexdigest())
    faults: list[OSError] = []
    for attempt in connection.attempts():
        with attempt:
            # Repeated after a lost connection, this tells where to resume.
            file = connection.call_once(request, files_pb2.File)
            if file.state != files_pb2.File.READY:
                file = connection.upload_once(_chunks(file, opened, faults))
    if faults:
        raise faults[0]
    if file.state != files_pb2.File.READY:
        raise Error(f"{display_name} changed during its upload. Wait until it "
                    "is complete.", "INVALID_ARGUMENT")
    return file


def _chunks(file: files_pb2.File, opened: Callable[[], BinaryIO],
            faults: list[OSError]) -> Iterator[files_pb2.UploadFileRequest]:
    """Runs on a thread of gRPC's, where an exception would be lost."""
    offset = file.committed_bytes
    # Even an empty file is completed by a chunk.
    yield files_pb2.UploadFileRequest(name=file.name, offset_bytes=offset)
    try:
        with opened() as source:
            source.seek(offset)
            while data := source.read(min(_CHUNK_BYTES,
                                          file.size_bytes - offset)):
                yield files_pb2.UploadFileRequest(offset_bytes=offset,
                                                  data=data)
                offset += len(data)
    except OSError as fault:
        faults.append(fault)


def download(connection: Connection, file: files_pb2.File,
             out: BinaryIO) -> None:
    checksum = hashlib.sha256()
    request = files_pb2.DownloadFileRequest(name=file.name)
    for attempt in connection.attempts():
        with attempt:
            for chunk in connection.receive_once(
                    request, files_pb2.DownloadFileResponse):
                data = chunk.data
                out.write(data)
                checksum.update(data)
                request.offset_bytes += len(data)
    if checksum.hexdigest() != file.sha256:
        raise Error(f"{file.display_name} arrived damaged. Fetch it again.",
                    "DATA_LOSS")


def download_all(connection: Connection,
                 files: dict[Path, files_pb2.File]) -> None:
    """Replaces no path until all have arrived."""
    partials = {path: path.with_name(f".unmix-{uuid.uuid4().hex}")
                for path in files}
    try:
        for path, file in files.items():
            with partials[path].open("xb") as out:
                download(connection, file, out)
        for path, partial in partials.items():
            os.replace(partial, path)
    finally:
        for partial in partials.values():
            partial.unlink(missing_ok=True)
