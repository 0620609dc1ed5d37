from unmix.v1 import tables_pb2 as _tables_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
NORMALIZE_BY_AMOUNT: NormalizeBy
NORMALIZE_BY_INTERNAL_STANDARDS: NormalizeBy
NORMALIZE_BY_PQN: NormalizeBy
NORMALIZE_BY_UNSPECIFIED: NormalizeBy

class Compare(_message.Message):
    __slots__ = ["comparison", "file", "options", "samples_file", "table_format"]
    COMPARISON_FIELD_NUMBER: _ClassVar[int]
    FILE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FILE_FIELD_NUMBER: _ClassVar[int]
    TABLE_FORMAT_FIELD_NUMBER: _ClassVar[int]
    comparison: ComparisonOptions
    file: str
    options: CompareOptions
    samples_file: str
    table_format: _tables_pb2.TableFormat
    def __init__(self, file: _Optional[str] = ..., options: _Optional[_Union[CompareOptions, _Mapping]] = ..., comparison: _Optional[_Union[ComparisonOptions, _Mapping]] = ..., samples_file: _Optional[str] = ..., table_format: _Optional[_Union[_tables_pb2.TableFormat, _Mapping]] = ...) -> None: ...

class CompareOptions(_message.Message):
    __slots__ = ["log_base"]
    LOG_BASE_FIELD_NUMBER: _ClassVar[int]
    log_base: float
    def __init__(self, log_base: _Optional[float] = ...) -> None: ...

class CompareSummary(_message.Message):
    __slots__ = ["columns", "options", "rows"]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    columns: int
    options: CompareOptions
    rows: int
    def __init__(self, options: _Optional[_Union[CompareOptions, _Mapping]] = ..., rows: _Optional[int] = ..., columns: _Optional[int] = ...) -> None: ...

class ComparisonOptions(_message.Message):
    __slots__ = ["class_column", "control", "ignore_subjects", "internal_standards", "max_blank_ratio", "max_qc_rsd", "min_present_share", "normalize_by", "rank_test", "skip_correction", "skip_filters"]
    CLASS_COLUMN_FIELD_NUMBER: _ClassVar[int]
    CONTROL_FIELD_NUMBER: _ClassVar[int]
    IGNORE_SUBJECTS_FIELD_NUMBER: _ClassVar[int]
    INTERNAL_STANDARDS_FIELD_NUMBER: _ClassVar[int]
    MAX_BLANK_RATIO_FIELD_NUMBER: _ClassVar[int]
    MAX_QC_RSD_FIELD_NUMBER: _ClassVar[int]
    MIN_PRESENT_SHARE_FIELD_NUMBER: _ClassVar[int]
    NORMALIZE_BY_FIELD_NUMBER: _ClassVar[int]
    RANK_TEST_FIELD_NUMBER: _ClassVar[int]
    SKIP_CORRECTION_FIELD_NUMBER: _ClassVar[int]
    SKIP_FILTERS_FIELD_NUMBER: _ClassVar[int]
    class_column: str
    control: str
    ignore_subjects: bool
    internal_standards: str
    max_blank_ratio: float
    max_qc_rsd: float
    min_present_share: float
    normalize_by: NormalizeBy
    rank_test: bool
    skip_correction: bool
    skip_filters: bool
    def __init__(self, skip_correction: bool = ..., normalize_by: _Optional[_Union[NormalizeBy, str]] = ..., internal_standards: _Optional[str] = ..., max_blank_ratio: _Optional[float] = ..., max_qc_rsd: _Optional[float] = ..., min_present_share: _Optional[float] = ..., skip_filters: bool = ..., control: _Optional[str] = ..., rank_test: bool = ..., ignore_subjects: bool = ..., class_column: _Optional[str] = ...) -> None: ...

class ComparisonSummary(_message.Message):
    __slots__ = ["batch_share", "batches", "clearest_changes", "contrasts", "corrected_batch_share", "drift_corrected_rows", "failed_qcs", "internal_standards", "median_corrected_qc_rsd", "median_d_ratio", "median_qc_rsd", "methods", "options", "qcs", "rows_in_blanks", "rows_over_qc_rsd", "seldom_present_rows", "tested_rows"]
    class Change(_message.Message):
        __slots__ = ["comparison", "id", "log2_fold_change", "name", "q_value"]
        COMPARISON_FIELD_NUMBER: _ClassVar[int]
        ID_FIELD_NUMBER: _ClassVar[int]
        LOG2_FOLD_CHANGE_FIELD_NUMBER: _ClassVar[int]
        NAME_FIELD_NUMBER: _ClassVar[int]
        Q_VALUE_FIELD_NUMBER: _ClassVar[int]
        comparison: str
        id: str
        log2_fold_change: float
        name: str
        q_value: float
        def __init__(self, id: _Optional[str] = ..., name: _Optional[str] = ..., comparison: _Optional[str] = ..., log2_fold_change: _Optional[float] = ..., q_value: _Optional[float] = ...) -> None: ...
    class Contrast(_message.Message):
        __slots__ = ["changes", "name", "test"]
        CHANGES_FIELD_NUMBER: _ClassVar[int]
        NAME_FIELD_NUMBER: _ClassVar[int]
        TEST_FIELD_NUMBER: _ClassVar[int]
        changes: int
        name: str
        test: str
        def __init__(self, name: _Optional[str] = ..., test: _Optional[str] = ..., changes: _Optional[int] = ...) -> None: ...
    BATCHES_FIELD_NUMBER: _ClassVar[int]
    BATCH_SHARE_FIELD_NUMBER: _ClassVar[int]
    CLEAREST_CHANGES_FIELD_NUMBER: _ClassVar[int]
    CONTRASTS_FIELD_NUMBER: _ClassVar[int]
    CORRECTED_BATCH_SHARE_FIELD_NUMBER: _ClassVar[int]
    DRIFT_CORRECTED_ROWS_FIELD_NUMBER: _ClassVar[int]
    FAILED_QCS_FIELD_NUMBER: _ClassVar[int]
    INTERNAL_STANDARDS_FIELD_NUMBER: _ClassVar[int]
    MEDIAN_CORRECTED_QC_RSD_FIELD_NUMBER: _ClassVar[int]
    MEDIAN_D_RATIO_FIELD_NUMBER: _ClassVar[int]
    MEDIAN_QC_RSD_FIELD_NUMBER: _ClassVar[int]
    METHODS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    QCS_FIELD_NUMBER: _ClassVar[int]
    ROWS_IN_BLANKS_FIELD_NUMBER: _ClassVar[int]
    ROWS_OVER_QC_RSD_FIELD_NUMBER: _ClassVar[int]
    SELDOM_PRESENT_ROWS_FIELD_NUMBER: _ClassVar[int]
    TESTED_ROWS_FIELD_NUMBER: _ClassVar[int]
    batch_share: float
    batches: int
    clearest_changes: _containers.RepeatedCompositeFieldContainer[ComparisonSummary.Change]
    contrasts: _containers.RepeatedCompositeFieldContainer[ComparisonSummary.Contrast]
    corrected_batch_share: float
    drift_corrected_rows: int
    failed_qcs: _containers.RepeatedScalarFieldContainer[str]
    internal_standards: int
    median_corrected_qc_rsd: float
    median_d_ratio: float
    median_qc_rsd: float
    methods: str
    options: ComparisonOptions
    qcs: int
    rows_in_blanks: int
    rows_over_qc_rsd: int
    seldom_present_rows: int
    tested_rows: int
    def __init__(self, options: _Optional[_Union[ComparisonOptions, _Mapping]] = ..., qcs: _Optional[int] = ..., failed_qcs: _Optional[_Iterable[str]] = ..., batches: _Optional[int] = ..., drift_corrected_rows: _Optional[int] = ..., median_qc_rsd: _Optional[float] = ..., median_corrected_qc_rsd: _Optional[float] = ..., median_d_ratio: _Optional[float] = ..., batch_share: _Optional[float] = ..., corrected_batch_share: _Optional[float] = ..., tested_rows: _Optional[int] = ..., internal_standards: _Optional[int] = ..., rows_in_blanks: _Optional[int] = ..., seldom_present_rows: _Optional[int] = ..., rows_over_qc_rsd: _Optional[int] = ..., contrasts: _Optional[_Iterable[_Union[ComparisonSummary.Contrast, _Mapping]]] = ..., clearest_changes: _Optional[_Iterable[_Union[ComparisonSummary.Change, _Mapping]]] = ..., methods: _Optional[str] = ...) -> None: ...

class NormalizeBy(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
