// Okabe and Ito's colours, which stay apart under the common kinds of colour
// blindness. Their yellow is too faint on white.

export const BLUE = '#0072b2';
export const VERMILION = '#d55e00';
export const ORANGE = '#e69f00';
export const GREEN = '#009e73';
export const PINK = '#cc79a7';
export const INK = '#222';
export const GREY = '#8a8f96';
export const PALE = '#dfe3e8';
export const SERIES = [BLUE, VERMILION, GREEN, ORANGE, PINK, '#56b4e9', '#000'];

export type Shape = 'circle' | 'triangle' | 'square';

export interface Look {
  color: string;
  dash?: string;
  shape?: Shape;
}

/** Once the colours are used up, dashes and shapes tell the series apart. */
export function lookOf(series: number): Look {
  const round = Math.floor(series / SERIES.length) % 3;
  return {
    color: SERIES[series % SERIES.length],
    dash: [undefined, '6 3', '2 3'][round],
    shape: (['circle', 'triangle', 'square'] as const)[round],
  };
}

type Rgb = [number, number, number];
export type Ramp = Rgb[];

export const SEQUENTIAL: Ramp = [
  [255, 255, 255],
  [150, 200, 230],
  [0, 114, 178],
  [5, 30, 70],
];
export const DIVERGING: Ramp = [
  [0, 90, 160],
  [255, 255, 255],
  [190, 75, 0],
];

/** `share` is held to between 0 and 1. */
export function colorAt(ramp: Ramp, share: number): number[] {
  const place = Math.min(1, Math.max(0, share)) * (ramp.length - 1);
  const stop = Math.min(ramp.length - 2, Math.floor(place));
  return ramp[stop].map((from, i) => Math.round(from + (ramp[stop + 1][i] - from) * (place - stop)));
}
