from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

BAD_OFFSET: ErrorReason
CHECKSUM_MISMATCH: ErrorReason
DESCRIPTOR: _descriptor.FileDescriptor
ERROR_REASON_UNSPECIFIED: ErrorReason
EXECUTOR_FAILURE: ErrorReason
FILE_IN_USE: ErrorReason
FILE_NOT_FOUND: ErrorReason
FILE_NOT_READY: ErrorReason
FOREIGN_ORIGIN: ErrorReason
INVALID_OPTION: ErrorReason
INVALID_REQUEST: ErrorReason
JOB_ALREADY_ENDED: ErrorReason
JOB_NOT_ENDED: ErrorReason
JOB_NOT_FOUND: ErrorReason
MALFORMED_FILE: ErrorReason
MEMORY_LIMIT_EXCEEDED: ErrorReason
NOT_AUTHENTICATED: ErrorReason
NOT_PERMITTED: ErrorReason
NOT_SUPPORTED: ErrorReason
OUT_OF_MEMORY: ErrorReason
QUEUE_FULL: ErrorReason
QUOTA_EXCEEDED: ErrorReason
REPEATEDLY_INTERRUPTED: ErrorReason
REQUEST_ID_REUSED: ErrorReason
ROUTE_NOT_FOUND: ErrorReason
SERVER_STOPPING: ErrorReason
STORAGE_FAILURE: ErrorReason
STORE_UNAVAILABLE: ErrorReason
TIME_LIMIT_EXCEEDED: ErrorReason
TOO_MANY_CALLS: ErrorReason
UNSUITABLE_DATA: ErrorReason
WRONG_FILE_KIND: ErrorReason

class Error(_message.Message):
    __slots__ = ["code", "message", "reason"]
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    code: int
    message: str
    reason: ErrorReason
    def __init__(self, code: _Optional[int] = ..., message: _Optional[str] = ..., reason: _Optional[_Union[ErrorReason, str]] = ...) -> None: ...

class ErrorReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
