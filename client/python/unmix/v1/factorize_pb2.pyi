from unmix.v1 import preprocessing_pb2 as _preprocessing_pb2
from unmix.v1 import tables_pb2 as _tables_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
RANK_METHOD_CONCORDANCE: RankMethod
RANK_METHOD_CROSS_VALIDATION: RankMethod
RANK_METHOD_PCA_VARIANCE: RankMethod
RANK_METHOD_UNSPECIFIED: RankMethod
SOLVER_ANLS: Solver
SOLVER_HALS: Solver
SOLVER_MU: Solver
SOLVER_MU_IS: Solver
SOLVER_MU_KL: Solver
SOLVER_NGMCA: Solver
SOLVER_NGMCA_ROBUST: Solver
SOLVER_NGMCA_STOCHASTIC: Solver
SOLVER_NSNMF: Solver
SOLVER_SNMF: Solver
SOLVER_SPARSE_HALS: Solver
SOLVER_UNSPECIFIED: Solver
SOLVER_WEIGHTED_HALS: Solver
SOLVER_WEIGHTED_MU: Solver
START_NNDSVD: Start
START_PUREST: Start
START_RANDOM: Start
START_UNSPECIFIED: Start
STOP_REASON_CONVERGED: StopReason
STOP_REASON_ITERATION_LIMIT: StopReason
STOP_REASON_UNSPECIFIED: StopReason
WEIGHTING_DUBROCA: Weighting
WEIGHTING_INVERSE_VARIANCE: Weighting
WEIGHTING_NONE: Weighting
WEIGHTING_UNSPECIFIED: Weighting

class FactorBlock(_message.Message):
    __slots__ = ["factor", "first_index", "names", "rank", "values"]
    class Factor(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    AMOUNTS: FactorBlock.Factor
    AMOUNTS_MEAN: FactorBlock.Factor
    AMOUNTS_SD: FactorBlock.Factor
    FACTOR_FIELD_NUMBER: _ClassVar[int]
    FACTOR_UNSPECIFIED: FactorBlock.Factor
    FIRST_INDEX_FIELD_NUMBER: _ClassVar[int]
    NAMES_FIELD_NUMBER: _ClassVar[int]
    RANK_FIELD_NUMBER: _ClassVar[int]
    SPECTRA: FactorBlock.Factor
    SPECTRA_MEAN: FactorBlock.Factor
    SPECTRA_SD: FactorBlock.Factor
    VALUES_FIELD_NUMBER: _ClassVar[int]
    factor: FactorBlock.Factor
    first_index: int
    names: _containers.RepeatedScalarFieldContainer[str]
    rank: int
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, factor: _Optional[_Union[FactorBlock.Factor, str]] = ..., first_index: _Optional[int] = ..., names: _Optional[_Iterable[str]] = ..., rank: _Optional[int] = ..., values: _Optional[_Iterable[float]] = ...) -> None: ...

class Factorize(_message.Message):
    __slots__ = ["file", "further_files", "matrix", "options", "preprocessing", "reference_spectra_file", "start_amounts_file", "start_spectra_file", "table_format", "weights_file"]
    FILE_FIELD_NUMBER: _ClassVar[int]
    FURTHER_FILES_FIELD_NUMBER: _ClassVar[int]
    MATRIX_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PREPROCESSING_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_SPECTRA_FILE_FIELD_NUMBER: _ClassVar[int]
    START_AMOUNTS_FILE_FIELD_NUMBER: _ClassVar[int]
    START_SPECTRA_FILE_FIELD_NUMBER: _ClassVar[int]
    TABLE_FORMAT_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FILE_FIELD_NUMBER: _ClassVar[int]
    file: str
    further_files: _containers.RepeatedScalarFieldContainer[str]
    matrix: Matrix
    options: FactorizeOptions
    preprocessing: _preprocessing_pb2.Preprocessing
    reference_spectra_file: str
    start_amounts_file: str
    start_spectra_file: str
    table_format: _tables_pb2.TableFormat
    weights_file: str
    def __init__(self, file: _Optional[str] = ..., matrix: _Optional[_Union[Matrix, _Mapping]] = ..., options: _Optional[_Union[FactorizeOptions, _Mapping]] = ..., weights_file: _Optional[str] = ..., start_amounts_file: _Optional[str] = ..., start_spectra_file: _Optional[str] = ..., reference_spectra_file: _Optional[str] = ..., preprocessing: _Optional[_Union[_preprocessing_pb2.Preprocessing, _Mapping]] = ..., table_format: _Optional[_Union[_tables_pb2.TableFormat, _Mapping]] = ..., further_files: _Optional[_Iterable[str]] = ...) -> None: ...

class FactorizeOptions(_message.Message):
    __slots__ = ["additive_noise", "alpha", "amounts_sparsity", "fix_amounts", "fix_spectra", "max_iterations", "max_rank", "multiplicative_noise", "nsnmf_theta", "outlier_sigmas", "profile_smoothing_rows", "rank", "rank_method", "restarts", "simplest_spectra", "single_peaked", "snmf_beta", "solver", "spectra_sparsity", "start", "target_sparsity", "threshold_sigmas", "tolerance", "variance_share", "weight_smoothing_rows", "weighting"]
    ADDITIVE_NOISE_FIELD_NUMBER: _ClassVar[int]
    ALPHA_FIELD_NUMBER: _ClassVar[int]
    AMOUNTS_SPARSITY_FIELD_NUMBER: _ClassVar[int]
    FIX_AMOUNTS_FIELD_NUMBER: _ClassVar[int]
    FIX_SPECTRA_FIELD_NUMBER: _ClassVar[int]
    MAX_ITERATIONS_FIELD_NUMBER: _ClassVar[int]
    MAX_RANK_FIELD_NUMBER: _ClassVar[int]
    MULTIPLICATIVE_NOISE_FIELD_NUMBER: _ClassVar[int]
    NSNMF_THETA_FIELD_NUMBER: _ClassVar[int]
    OUTLIER_SIGMAS_FIELD_NUMBER: _ClassVar[int]
    PROFILE_SMOOTHING_ROWS_FIELD_NUMBER: _ClassVar[int]
    RANK_FIELD_NUMBER: _ClassVar[int]
    RANK_METHOD_FIELD_NUMBER: _ClassVar[int]
    RESTARTS_FIELD_NUMBER: _ClassVar[int]
    SIMPLEST_SPECTRA_FIELD_NUMBER: _ClassVar[int]
    SINGLE_PEAKED_FIELD_NUMBER: _ClassVar[int]
    SNMF_BETA_FIELD_NUMBER: _ClassVar[int]
    SOLVER_FIELD_NUMBER: _ClassVar[int]
    SPECTRA_SPARSITY_FIELD_NUMBER: _ClassVar[int]
    START_FIELD_NUMBER: _ClassVar[int]
    TARGET_SPARSITY_FIELD_NUMBER: _ClassVar[int]
    THRESHOLD_SIGMAS_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_FIELD_NUMBER: _ClassVar[int]
    VARIANCE_SHARE_FIELD_NUMBER: _ClassVar[int]
    WEIGHTING_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_SMOOTHING_ROWS_FIELD_NUMBER: _ClassVar[int]
    additive_noise: float
    alpha: float
    amounts_sparsity: float
    fix_amounts: bool
    fix_spectra: bool
    max_iterations: int
    max_rank: int
    multiplicative_noise: float
    nsnmf_theta: float
    outlier_sigmas: float
    profile_smoothing_rows: float
    rank: int
    rank_method: RankMethod
    restarts: int
    simplest_spectra: bool
    single_peaked: bool
    snmf_beta: float
    solver: Solver
    spectra_sparsity: float
    start: Start
    target_sparsity: float
    threshold_sigmas: float
    tolerance: float
    variance_share: float
    weight_smoothing_rows: int
    weighting: Weighting
    def __init__(self, rank: _Optional[int] = ..., rank_method: _Optional[_Union[RankMethod, str]] = ..., max_rank: _Optional[int] = ..., variance_share: _Optional[float] = ..., solver: _Optional[_Union[Solver, str]] = ..., max_iterations: _Optional[int] = ..., tolerance: _Optional[float] = ..., start: _Optional[_Union[Start, str]] = ..., restarts: _Optional[int] = ..., fix_amounts: bool = ..., fix_spectra: bool = ..., weighting: _Optional[_Union[Weighting, str]] = ..., additive_noise: _Optional[float] = ..., multiplicative_noise: _Optional[float] = ..., alpha: _Optional[float] = ..., weight_smoothing_rows: _Optional[int] = ..., amounts_sparsity: _Optional[float] = ..., spectra_sparsity: _Optional[float] = ..., single_peaked: bool = ..., profile_smoothing_rows: _Optional[float] = ..., target_sparsity: _Optional[float] = ..., snmf_beta: _Optional[float] = ..., nsnmf_theta: _Optional[float] = ..., threshold_sigmas: _Optional[float] = ..., outlier_sigmas: _Optional[float] = ..., simplest_spectra: bool = ...) -> None: ...

class FactorizeSummary(_message.Message):
    __slots__ = ["columns", "components", "iterations", "missing_cells", "options", "outlier_cells", "rank", "rank_curve", "relative_error", "rows", "solve_seconds", "stop_reason"]
    class Component(_message.Message):
        __slots__ = ["cosine", "determined", "explained_variance", "name", "peaks", "reference", "sdr_db"]
        COSINE_FIELD_NUMBER: _ClassVar[int]
        DETERMINED_FIELD_NUMBER: _ClassVar[int]
        EXPLAINED_VARIANCE_FIELD_NUMBER: _ClassVar[int]
        NAME_FIELD_NUMBER: _ClassVar[int]
        PEAKS_FIELD_NUMBER: _ClassVar[int]
        REFERENCE_FIELD_NUMBER: _ClassVar[int]
        SDR_DB_FIELD_NUMBER: _ClassVar[int]
        cosine: float
        determined: float
        explained_variance: float
        name: str
        peaks: _containers.RepeatedScalarFieldContainer[str]
        reference: str
        sdr_db: float
        def __init__(self, name: _Optional[str] = ..., explained_variance: _Optional[float] = ..., reference: _Optional[str] = ..., cosine: _Optional[float] = ..., sdr_db: _Optional[float] = ..., determined: _Optional[float] = ..., peaks: _Optional[_Iterable[str]] = ...) -> None: ...
    class RankPoint(_message.Message):
        __slots__ = ["rank", "value"]
        RANK_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        rank: int
        value: float
        def __init__(self, rank: _Optional[int] = ..., value: _Optional[float] = ...) -> None: ...
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    COMPONENTS_FIELD_NUMBER: _ClassVar[int]
    ITERATIONS_FIELD_NUMBER: _ClassVar[int]
    MISSING_CELLS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    OUTLIER_CELLS_FIELD_NUMBER: _ClassVar[int]
    RANK_CURVE_FIELD_NUMBER: _ClassVar[int]
    RANK_FIELD_NUMBER: _ClassVar[int]
    RELATIVE_ERROR_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    SOLVE_SECONDS_FIELD_NUMBER: _ClassVar[int]
    STOP_REASON_FIELD_NUMBER: _ClassVar[int]
    columns: int
    components: _containers.RepeatedCompositeFieldContainer[FactorizeSummary.Component]
    iterations: int
    missing_cells: int
    options: FactorizeOptions
    outlier_cells: int
    rank: int
    rank_curve: _containers.RepeatedCompositeFieldContainer[FactorizeSummary.RankPoint]
    relative_error: float
    rows: int
    solve_seconds: float
    stop_reason: StopReason
    def __init__(self, options: _Optional[_Union[FactorizeOptions, _Mapping]] = ..., rows: _Optional[int] = ..., columns: _Optional[int] = ..., rank: _Optional[int] = ..., relative_error: _Optional[float] = ..., iterations: _Optional[int] = ..., stop_reason: _Optional[_Union[StopReason, str]] = ..., solve_seconds: _Optional[float] = ..., components: _Optional[_Iterable[_Union[FactorizeSummary.Component, _Mapping]]] = ..., rank_curve: _Optional[_Iterable[_Union[FactorizeSummary.RankPoint, _Mapping]]] = ..., missing_cells: _Optional[int] = ..., outlier_cells: _Optional[int] = ...) -> None: ...

class Matrix(_message.Message):
    __slots__ = ["column_names", "columns", "row_names", "rows", "values"]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    COLUMN_NAMES_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    ROW_NAMES_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    column_names: _containers.RepeatedScalarFieldContainer[str]
    columns: int
    row_names: _containers.RepeatedScalarFieldContainer[str]
    rows: int
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, rows: _Optional[int] = ..., columns: _Optional[int] = ..., values: _Optional[_Iterable[float]] = ..., row_names: _Optional[_Iterable[str]] = ..., column_names: _Optional[_Iterable[str]] = ...) -> None: ...

class Solver(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Start(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Weighting(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class RankMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class StopReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
