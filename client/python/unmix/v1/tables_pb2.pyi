from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DECIMAL_MARK_COMMA: DecimalMark
DECIMAL_MARK_POINT: DecimalMark
DECIMAL_MARK_UNSPECIFIED: DecimalMark
DESCRIPTOR: _descriptor.FileDescriptor
DIALECT_COMPOUND_DISCOVERER: Dialect
DIALECT_METABOANALYST: Dialect
DIALECT_METABOLIGHTS: Dialect
DIALECT_MSDIAL: Dialect
DIALECT_MZMINE: Dialect
DIALECT_PLAIN: Dialect
DIALECT_PROGENESIS: Dialect
DIALECT_UNSPECIFIED: Dialect
DIALECT_WORKFLOW4METABOLOMICS: Dialect
DIALECT_XCMS: Dialect
SAMPLES_IN_COLUMNS: SamplesIn
SAMPLES_IN_ROWS: SamplesIn
SAMPLES_IN_UNSPECIFIED: SamplesIn

class TableFormat(_message.Message):
    __slots__ = ["decimal_mark", "drop_columns", "encoding", "header_row", "keep_columns", "name_column", "samples_in", "sheet"]
    DECIMAL_MARK_FIELD_NUMBER: _ClassVar[int]
    DROP_COLUMNS_FIELD_NUMBER: _ClassVar[int]
    ENCODING_FIELD_NUMBER: _ClassVar[int]
    HEADER_ROW_FIELD_NUMBER: _ClassVar[int]
    KEEP_COLUMNS_FIELD_NUMBER: _ClassVar[int]
    NAME_COLUMN_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_IN_FIELD_NUMBER: _ClassVar[int]
    SHEET_FIELD_NUMBER: _ClassVar[int]
    decimal_mark: DecimalMark
    drop_columns: str
    encoding: str
    header_row: int
    keep_columns: str
    name_column: int
    samples_in: SamplesIn
    sheet: str
    def __init__(self, samples_in: _Optional[_Union[SamplesIn, str]] = ..., header_row: _Optional[int] = ..., name_column: _Optional[int] = ..., decimal_mark: _Optional[_Union[DecimalMark, str]] = ..., encoding: _Optional[str] = ..., sheet: _Optional[str] = ..., keep_columns: _Optional[str] = ..., drop_columns: _Optional[str] = ...) -> None: ...

class SamplesIn(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class DecimalMark(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Dialect(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
