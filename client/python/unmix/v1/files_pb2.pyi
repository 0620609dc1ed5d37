from google.protobuf import empty_pb2 as _empty_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from unmix.v1 import tables_pb2 as _tables_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
FORMAT_BRUKER_ZIP: Format
FORMAT_CSV: Format
FORMAT_JCAMP: Format
FORMAT_JCAMP_ZIP: Format
FORMAT_MASSBANK: Format
FORMAT_MGF: Format
FORMAT_MSP: Format
FORMAT_MZML: Format
FORMAT_MZXML: Format
FORMAT_NETCDF: Format
FORMAT_NETCDF4: Format
FORMAT_NPY: Format
FORMAT_UNSPECIFIED: Format
FORMAT_XLSX: Format

class CreateFileRequest(_message.Message):
    __slots__ = ["file", "request_id"]
    FILE_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    file: File
    request_id: str
    def __init__(self, file: _Optional[_Union[File, _Mapping]] = ..., request_id: _Optional[str] = ...) -> None: ...

class DeleteFileRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class DownloadFileRequest(_message.Message):
    __slots__ = ["name", "offset_bytes"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OFFSET_BYTES_FIELD_NUMBER: _ClassVar[int]
    name: str
    offset_bytes: int
    def __init__(self, name: _Optional[str] = ..., offset_bytes: _Optional[int] = ...) -> None: ...

class DownloadFileResponse(_message.Message):
    __slots__ = ["data"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    def __init__(self, data: _Optional[bytes] = ...) -> None: ...

class File(_message.Message):
    __slots__ = ["committed_bytes", "create_time", "display_name", "job", "name", "owner", "published", "sha256", "size_bytes", "state"]
    class State(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    COMMITTED_BYTES_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    DISPLAY_NAME_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    PUBLISHED_FIELD_NUMBER: _ClassVar[int]
    READY: File.State
    SHA256_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    STATE_UNSPECIFIED: File.State
    UPLOADING: File.State
    committed_bytes: int
    create_time: _timestamp_pb2.Timestamp
    display_name: str
    job: str
    name: str
    owner: str
    published: bool
    sha256: str
    size_bytes: int
    state: File.State
    def __init__(self, name: _Optional[str] = ..., display_name: _Optional[str] = ..., size_bytes: _Optional[int] = ..., sha256: _Optional[str] = ..., state: _Optional[_Union[File.State, str]] = ..., committed_bytes: _Optional[int] = ..., create_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., job: _Optional[str] = ..., owner: _Optional[str] = ..., published: bool = ...) -> None: ...

class FileSummary(_message.Message):
    __slots__ = ["format", "library", "run", "table", "warnings"]
    class Library(_message.Message):
        __slots__ = ["negative", "positive", "spectra", "with_precursor"]
        NEGATIVE_FIELD_NUMBER: _ClassVar[int]
        POSITIVE_FIELD_NUMBER: _ClassVar[int]
        SPECTRA_FIELD_NUMBER: _ClassVar[int]
        WITH_PRECURSOR_FIELD_NUMBER: _ClassVar[int]
        negative: int
        positive: int
        spectra: int
        with_precursor: int
        def __init__(self, spectra: _Optional[int] = ..., with_precursor: _Optional[int] = ..., positive: _Optional[int] = ..., negative: _Optional[int] = ...) -> None: ...
    class Run(_message.Message):
        __slots__ = ["last_seconds", "ms1_scans", "ms2_scans", "total_intensity"]
        LAST_SECONDS_FIELD_NUMBER: _ClassVar[int]
        MS1_SCANS_FIELD_NUMBER: _ClassVar[int]
        MS2_SCANS_FIELD_NUMBER: _ClassVar[int]
        TOTAL_INTENSITY_FIELD_NUMBER: _ClassVar[int]
        last_seconds: float
        ms1_scans: int
        ms2_scans: int
        total_intensity: float
        def __init__(self, ms1_scans: _Optional[int] = ..., ms2_scans: _Optional[int] = ..., total_intensity: _Optional[float] = ..., last_seconds: _Optional[float] = ...) -> None: ...
    class Table(_message.Message):
        __slots__ = ["classes", "columns", "dialect", "first_features", "first_samples", "left_out", "missing_cells", "rows", "samples_in"]
        class Class(_message.Message):
            __slots__ = ["name", "samples"]
            NAME_FIELD_NUMBER: _ClassVar[int]
            SAMPLES_FIELD_NUMBER: _ClassVar[int]
            name: str
            samples: int
            def __init__(self, name: _Optional[str] = ..., samples: _Optional[int] = ...) -> None: ...
        CLASSES_FIELD_NUMBER: _ClassVar[int]
        COLUMNS_FIELD_NUMBER: _ClassVar[int]
        DIALECT_FIELD_NUMBER: _ClassVar[int]
        FIRST_FEATURES_FIELD_NUMBER: _ClassVar[int]
        FIRST_SAMPLES_FIELD_NUMBER: _ClassVar[int]
        LEFT_OUT_FIELD_NUMBER: _ClassVar[int]
        MISSING_CELLS_FIELD_NUMBER: _ClassVar[int]
        ROWS_FIELD_NUMBER: _ClassVar[int]
        SAMPLES_IN_FIELD_NUMBER: _ClassVar[int]
        classes: _containers.RepeatedCompositeFieldContainer[FileSummary.Table.Class]
        columns: int
        dialect: _tables_pb2.Dialect
        first_features: _containers.RepeatedScalarFieldContainer[str]
        first_samples: _containers.RepeatedScalarFieldContainer[str]
        left_out: _containers.RepeatedScalarFieldContainer[str]
        missing_cells: int
        rows: int
        samples_in: _tables_pb2.SamplesIn
        def __init__(self, rows: _Optional[int] = ..., columns: _Optional[int] = ..., dialect: _Optional[_Union[_tables_pb2.Dialect, str]] = ..., samples_in: _Optional[_Union[_tables_pb2.SamplesIn, str]] = ..., missing_cells: _Optional[int] = ..., first_samples: _Optional[_Iterable[str]] = ..., first_features: _Optional[_Iterable[str]] = ..., left_out: _Optional[_Iterable[str]] = ..., classes: _Optional[_Iterable[_Union[FileSummary.Table.Class, _Mapping]]] = ...) -> None: ...
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    LIBRARY_FIELD_NUMBER: _ClassVar[int]
    RUN_FIELD_NUMBER: _ClassVar[int]
    TABLE_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    format: Format
    library: FileSummary.Library
    run: FileSummary.Run
    table: FileSummary.Table
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, run: _Optional[_Union[FileSummary.Run, _Mapping]] = ..., library: _Optional[_Union[FileSummary.Library, _Mapping]] = ..., table: _Optional[_Union[FileSummary.Table, _Mapping]] = ..., warnings: _Optional[_Iterable[str]] = ..., format: _Optional[_Union[Format, str]] = ...) -> None: ...

class GetFileRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class InspectFileRequest(_message.Message):
    __slots__ = ["name", "table_format"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TABLE_FORMAT_FIELD_NUMBER: _ClassVar[int]
    name: str
    table_format: _tables_pb2.TableFormat
    def __init__(self, name: _Optional[str] = ..., table_format: _Optional[_Union[_tables_pb2.TableFormat, _Mapping]] = ...) -> None: ...

class ListFilesRequest(_message.Message):
    __slots__ = ["page_size", "page_token", "published_only"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    PUBLISHED_ONLY_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    published_only: bool
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., published_only: bool = ...) -> None: ...

class ListFilesResponse(_message.Message):
    __slots__ = ["files", "next_page_token"]
    FILES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    files: _containers.RepeatedCompositeFieldContainer[File]
    next_page_token: str
    def __init__(self, files: _Optional[_Iterable[_Union[File, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class PublishFileRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class UnpublishFileRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class UploadFileRequest(_message.Message):
    __slots__ = ["data", "name", "offset_bytes"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OFFSET_BYTES_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    name: str
    offset_bytes: int
    def __init__(self, name: _Optional[str] = ..., offset_bytes: _Optional[int] = ..., data: _Optional[bytes] = ...) -> None: ...

class Format(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
