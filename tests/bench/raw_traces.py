"""The ion traces of a run as recorded, and whether one has a peak at a time.

Nothing here comes from the product's estimates, which are what is judged.
"""
from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from product import Matrix
from raw_scans import RawScan

# In scans: the widths at which a peak is looked for.
WIDTHS = (2, 3, 5, 8, 13, 21, 34, 55, 89)
# In standard deviations. Noise seldom gets there at any of the widths.
MIN_CONTRAST = 5
# In Da: all of one nominal mass.
UNIT_TOLERANCE = 0.5


def smoothed(values: Matrix, width: int) -> Matrix:
    kernel = np.hanning(2 * (width // 2) + 3)[1:-1]
    return np.convolve(np.pad(values, width // 2, "edge"),
                       kernel / kernel.sum(), "valid")


@dataclass
class RawPeak:
    # Its rise over the baseline, in units of the noise.
    contrast: float
    top: float
    baseline: float
    # The times of the scans just outside its upper half.
    start_seconds: float
    end_seconds: float


@dataclass
class Trace:
    seconds: Matrix
    # Zero where nothing was recorded.
    intensity: Matrix
    # The weakest intensity that the run's scans usually record.
    floor: float

    @cached_property
    def filled(self) -> Matrix:
        """A gap may hide anything up to the floor. So an ion that flickers
        there is level."""
        return np.maximum(self.intensity, self.floor)

    @cached_property
    def despiked(self) -> Matrix:
        """Without spikes and dips of one scan."""
        level = np.pad(self.filled, 1, "edge")
        median: Matrix = np.median([level[:-2], level[1:-1], level[2:]], 0)
        return median

    def peak_at(self, seconds: float) -> RawPeak | None:
        """The clearest reading of a peak whose upper half holds that time.
        One that still rises where the run ends is none."""
        at = int(np.searchsorted((self.seconds[1:] + self.seconds[:-1]) / 2,
                                 seconds))
        readings = (self._read(at, width) for width in WIDTHS
                    if 3 * width <= len(self.seconds))
        peaks = [peak for peak in readings
                 if peak and peak.contrast >= MIN_CONTRAST]
        peaks.sort(key=lambda peak: peak.contrast)
        return peaks[-1] if peaks else None

    def _read(self, at: int, width: int) -> RawPeak | None:
        # Twenty widths hold enough of the trace to show its own unrest.
        view = slice(max(0, at - 20 * width), at + 20 * width + 1)
        level, at = self.despiked[view], at - view.start
        smooth = smoothed(level, width)
        near = slice(max(0, at - width // 2), at + width // 2 + 1)
        apex = near.start + int(smooth[near].argmax())
        sides = (smooth[max(0, apex - 2 * width):apex + 1],
                 smooth[apex:apex + 2 * width + 1])
        elsewhere = np.abs(np.arange(len(level)) - apex) > 2 * width
        if (any(side.min() == smooth[apex] for side in sides)
                or elsewhere[width:-width].sum() < width):
            return None
        # A side that the run's end cuts short need not come down. The median
        # keeps a constant ion between two dips from being a peak.
        baseline = max(np.median(smooth[elsewhere]),
                       *(side.min() for side in sides if len(side) > width))
        half = (baseline + max(level[near].max(), smooth[apex])) / 2
        if level[max(0, at - 1):at + 2].max() <= half:
            return None

        # The same bump, as the trace has it elsewhere by chance. Of a normal
        # variable's size, this quantile is the standard deviation, and it lets
        # other peaks take up a third of the trace.
        rough = smoothed(self.filled[view], width)
        bumps = np.abs(rough[width:-width]
                       - (rough[:-2 * width] + rough[2 * width:]) / 2)
        # Where all else is a gap, a peak must be twice as high as the floor.
        noise = max(np.quantile(bumps[elsewhere[width:-width]], 0.68),
                    self.floor / MIN_CONTRAST)

        top = near.start + int(level[near].argmax())
        low = np.flatnonzero(level < half)
        return RawPeak(
            (smooth[apex] - baseline) / noise,
            self.intensity[view][near].max(), baseline,
            self.seconds[view][low[low < top].max(initial=0)],
            self.seconds[view][low[low > top].min(initial=len(level) - 1)])


def holds_profiles(scans: list[RawScan]) -> bool:
    """Whether the tallest points lie at close, even steps."""
    even: list[bool] = []
    for scan in scans[::len(scans) // 50 + 1]:
        steps = np.diff(scan.mz)
        # In Da: under the spacing of the isotopes of a fourfold charge.
        close = steps[1:] < 0.22
        alike = np.isclose(steps[1:], steps[:-1], rtol=0.2, atol=0)
        even += list((close & alike)[np.argsort(scan.intensity[1:-1])[-5:]])
    return sum(even) > 0.6 * len(even)


def summits_of(scan: RawScan) -> RawScan:
    """The local maxima of a profile, each at the m/z of its parabola."""
    before, here, after = (scan.intensity[:-2], scan.intensity[1:-1],
                           scan.intensity[2:])
    tops = np.flatnonzero((here > before) & (here >= after))
    steps = np.diff(scan.mz)
    shift = (after - before)[tops] / (2 * here - before - after)[tops] / 2
    return replace(
        scan, intensity=here[tops],
        mz=scan.mz[tops + 1] + shift * np.minimum(steps[tops],
                                                  steps[tops + 1]))


def tolerance_of(scans: list[RawScan]) -> tuple[float, float]:
    """As a share of m/z and in Da, of which the wider counts. It comes from
    how far the tallest ions of a scan move by the next."""
    tallest = [np.argsort(scan.intensity)[-10:] for scan in scans]
    # In many scans, even those are noise.
    least = np.median(np.concatenate(
        [scan.intensity[ions] for scan, ions in zip(scans, tallest)]))
    moves, masses = [], []
    for scan, following, ions in zip(scans, scans[1:], tallest):
        for i in ions[scan.intensity[ions] >= least]:
            near = slice(*np.searchsorted(following.mz,
                                          scan.mz[i] + np.array([-0.4, 0.4])))
            alike = np.abs(np.log(following.intensity[near]
                                  / scan.intensity[i])) < np.log(2)
            if alike.any():
                moves.append(np.abs(following.mz[near][alike]
                                    - scan.mz[i]).min())
                masses.append(scan.mz[i])
    if not moves:
        raise ValueError("no ion lasts for two scans")
    # Files that round m/z hide the scatter under their step.
    step = next((step for step in (0.05, 0.01, 0.001) if np.allclose(
        np.round(np.divide(masses, step)) * step, masses, 0, step / 20)), 0)
    move = np.quantile(np.divide(moves, masses), 0.7)
    # The poorest TOFs move by 25 ppm.
    if step == 0.05 or move > 60e-6:
        return 0, UNIT_TOLERANCE
    # Weak ions scatter several times as far as these tall ones. The limits are
    # what suits an Orbitrap, and such a TOF.
    share = max(12 * move, 2 * step / np.median(masses))
    return float(np.clip(share, 6e-6, 150e-6)), 2.5 * step


class RawRun:
    """The MS1 scans of one polarity."""

    def __init__(self, scans: list[RawScan]) -> None:
        if holds_profiles(scans):
            scans = [summits_of(scan) for scan in scans]
        scans = [replace(scan, mz=scan.mz[scan.intensity > 0],
                         intensity=scan.intensity[scan.intensity > 0])
                 for scan in scans if scan.intensity.any()]
        self._share, self._da = tolerance_of(scans)
        self._floor = float(np.median(
            [scan.intensity.min() for scan in scans]))
        self._seconds = np.array([scan.seconds for scan in scans])
        self._ranges = np.array([scan.mz_range for scan in scans])
        mz = np.concatenate([scan.mz for scan in scans])
        order = np.argsort(mz)
        self._mz = mz[order]
        self._intensity = np.concatenate(
            [scan.intensity for scan in scans])[order]
        self._scan = np.repeat(np.arange(len(scans)),
                               [len(scan.mz) for scan in scans])[order]

    def tolerance_at(self, mz: float) -> float:
        return max(self._share * mz, self._da)

    def trace(self, mz: float) -> Trace:
        """Over the scans whose range holds `mz`."""
        points = self._points_near(mz, self.tolerance_at(mz))
        intensity = np.zeros(len(self._seconds))
        np.maximum.at(intensity, self._scan[points], self._intensity[points])
        seen = (intensity > 0) | ((self._ranges[:, 0] <= mz)
                                  & (mz <= self._ranges[:, 1]))
        return Trace(self._seconds[seen], intensity[seen], self._floor)

    def tall_peaks(self) -> list[tuple[float, RawPeak]]:
        """The m/z and top peak of those of the 200 tallest traces in which it
        is beyond doubt."""
        peaks = []
        left = self._intensity.copy()
        for _ in range(200):
            if not left.any():
                break
            mz = self._mz[left.argmax()]
            left[self._points_near(mz, 1.5 * self.tolerance_at(mz))] = 0
            trace = self.trace(mz)
            peak = trace.peak_at(trace.seconds[trace.despiked.argmax()])
            if peak and peak.contrast >= 4 * MIN_CONTRAST:
                peaks.append((mz, peak))
        return peaks

    def _points_near(self, mz: float, reach: float) -> slice:
        return slice(*np.searchsorted(self._mz, [mz - reach, mz + reach]))
