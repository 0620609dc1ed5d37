"""Failures of calls and of jobs."""
from __future__ import annotations

import grpc

from unmix import rpc_status_pb2
from unmix.v1 import errors_pb2


class Error(Exception):
    """A call or a job failed. The message names the place and the remedy.

    Attributes:
        code: The name of a gRPC status code, such as "NOT_FOUND".
        reason: A name from errors.proto, such as "QUEUE_FULL". It is empty if
            the server gave none.
    """

    def __init__(self, message: str, code: str = "UNKNOWN",
                 reason: str = "") -> None:
        super().__init__(message)
        self.code = code
        self.reason = reason


def error_of_call(failure: grpc.RpcError) -> Error:
    info = rpc_status_pb2.ErrorInfo()
    for key, value in failure.trailing_metadata() or ():
        if key == "grpc-status-details-bin":
            for detail in rpc_status_pb2.RpcStatus.FromString(value).details:
                if detail.type_url.endswith("/google.rpc.ErrorInfo"):
                    info.ParseFromString(detail.value)
    return Error(failure.details(), failure.code().name, info.reason)


def error_of_job(error: errors_pb2.Error) -> Error:
    codes = {code.value[0]: code.name for code in grpc.StatusCode}
    # A newer server may have more reasons.
    reasons = errors_pb2.DESCRIPTOR.enum_types_by_name["ErrorReason"]
    reason = reasons.values_by_number.get(error.reason)
    return Error(error.message, codes.get(error.code, "UNKNOWN"),
                 reason.name if reason and reason.number else "")
