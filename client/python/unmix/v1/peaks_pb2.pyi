from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
MASS_RESOLUTION_ACCURATE: MassResolution
MASS_RESOLUTION_UNIT: MassResolution
MASS_RESOLUTION_UNSPECIFIED: MassResolution
SPECTRUM_MODE_CENTROID: SpectrumMode
SPECTRUM_MODE_PROFILE: SpectrumMode
SPECTRUM_MODE_UNSPECIFIED: SpectrumMode

class PeakSummary(_message.Message):
    __slots__ = ["clear_peaks", "doubtful_compounds", "explained_share", "explained_tall_peaks", "low_compounds", "mass_scatter_ppm", "tall_peaks", "widths"]
    class Width(_message.Message):
        __slots__ = ["seconds", "width_seconds"]
        SECONDS_FIELD_NUMBER: _ClassVar[int]
        WIDTH_SECONDS_FIELD_NUMBER: _ClassVar[int]
        seconds: float
        width_seconds: float
        def __init__(self, seconds: _Optional[float] = ..., width_seconds: _Optional[float] = ...) -> None: ...
    CLEAR_PEAKS_FIELD_NUMBER: _ClassVar[int]
    DOUBTFUL_COMPOUNDS_FIELD_NUMBER: _ClassVar[int]
    EXPLAINED_SHARE_FIELD_NUMBER: _ClassVar[int]
    EXPLAINED_TALL_PEAKS_FIELD_NUMBER: _ClassVar[int]
    LOW_COMPOUNDS_FIELD_NUMBER: _ClassVar[int]
    MASS_SCATTER_PPM_FIELD_NUMBER: _ClassVar[int]
    TALL_PEAKS_FIELD_NUMBER: _ClassVar[int]
    WIDTHS_FIELD_NUMBER: _ClassVar[int]
    clear_peaks: int
    doubtful_compounds: int
    explained_share: float
    explained_tall_peaks: int
    low_compounds: int
    mass_scatter_ppm: float
    tall_peaks: int
    widths: _containers.RepeatedCompositeFieldContainer[PeakSummary.Width]
    def __init__(self, clear_peaks: _Optional[int] = ..., mass_scatter_ppm: _Optional[float] = ..., widths: _Optional[_Iterable[_Union[PeakSummary.Width, _Mapping]]] = ..., tall_peaks: _Optional[int] = ..., explained_tall_peaks: _Optional[int] = ..., explained_share: _Optional[float] = ..., doubtful_compounds: _Optional[int] = ..., low_compounds: _Optional[int] = ...) -> None: ...

class MassResolution(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class SpectrumMode(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
