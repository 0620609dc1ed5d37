"""Calls that ride out a restart of the server."""
from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message

from unmix._access import Access
from unmix._error import Error, error_of_call
from unmix.v1 import files_pb2, jobs_pb2, users_pb2

Response = TypeVar("Response", bound=Message)

_PATHS = {method.input_type.name: f"/{service.full_name}/{method.name}"
          for module in (files_pb2, jobs_pb2, users_pb2)
          for service in module.DESCRIPTOR.services_by_name.values()
          for method in service.methods}

# The last two are gRPC's, for a call that meets a shutdown or a reset.
_LOST_SERVER = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED,
                grpc.StatusCode.UNKNOWN)


class Connection:
    """The type of a request tells which RPC it is for. Thread-safe."""

    def __init__(self, address: str, access: Access,
                 reconnect_seconds: float) -> None:
        if address.startswith(("http://", "https://")):
            raise ValueError(f"{address} is a URL. Give HOST:PORT of the "
                             "server's gRPC port, not its HTTP gateway.")
        self._address = address
        self.channel = access.open_channel(address)
        self._metadata = access.metadata()
        self._reconnect_seconds = reconnect_seconds
        self._answers = 0
        self.closed = False

    def attempts(self) -> Iterator[_Attempt]:
        """For `for attempt in attempts(): with attempt: ...`.

        The body runs again while the server is away, so it must be safe to
        repeat. A server that has never answered is not waited for.
        """
        answers_before, give_up = 0, float("-inf")
        while True:
            if self.closed:
                raise Error("the client has been closed. Use its jobs and "
                            "results before that.", "CANCELLED")
            attempt = _Attempt()
            yield attempt
            failure = attempt.failure
            if failure is None:
                self._answers += 1
                return
            error = error_of_call(failure)
            if failure.code() not in _LOST_SERVER:
                self._answers += 1
                raise error
            # Then the address is right, and worth waiting at.
            store_is_away = error.reason == "STORE_UNAVAILABLE"
            if store_is_away and self._answers == 0:
                self._answers += 1
            if self._answers != answers_before:
                answers_before = self._answers
                give_up = time.monotonic() + self._reconnect_seconds
            if time.monotonic() >= give_up:
                if store_is_away:
                    raise error
                raise Error(
                    f"cannot reach a server at {self._address}. Check the "
                    "address, that unmixd is running, and the settings for "
                    f"TLS. ({failure.details()})", "UNAVAILABLE")
            # gRPC reconnects promptly only while a call is waiting for that.
            with contextlib.suppress(grpc.RpcError):
                self.channel.unary_unary("/grpc.health.v1.Health/Check")(
                    b"", timeout=1, wait_for_ready=True)
            time.sleep(0.05)

    def call(self, request: Message, response: type[Response]) -> Response:
        for attempt in self.attempts():
            with attempt:
                answer = self.call_once(request, response)
        return answer

    def call_once(self, request: Message,
                  response: type[Response]) -> Response:
        method = self._method(self.channel.unary_unary, type(request),
                              response)
        answer: Response = method(request, metadata=self._metadata)
        self._answers += 1
        return answer

    def receive_once(self, request: Message, response: type[Response],
                     timeout: float | None = None) -> Iterator[Response]:
        method = self._method(self.channel.unary_stream, type(request),
                              response)
        stream = method(request, metadata=self._metadata, timeout=timeout)
        try:
            for message in stream:
                self._answers += 1
                yield message
        finally:
            stream.cancel()

    def upload_once(self, chunks: Iterator[files_pb2.UploadFileRequest]
                    ) -> files_pb2.File:
        method = self._method(self.channel.stream_unary,
                              files_pb2.UploadFileRequest, files_pb2.File)
        file: files_pb2.File = method(chunks, metadata=self._metadata)
        return file

    @staticmethod
    def _method(kind: Callable[..., Any], request: type[Message],
                response: type[Message]) -> Any:
        return kind(_PATHS[request.__name__], request.SerializeToString,
                    response.FromString)


class _Attempt:
    """Catches the failure of a call."""

    failure: grpc.RpcError | None = None

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None,
                 traceback: object) -> bool:
        if isinstance(error, grpc.RpcError):
            self.failure = error
        return self.failure is not None
