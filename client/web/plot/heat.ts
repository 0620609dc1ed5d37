import {html, svg} from '../dom';
import {colorAt, type Ramp} from './colors';
import type {Frame, Mark} from './marks';
import type {Range, Scale} from './scale';

export interface Heat {
  /** Where each column and row lies on its axis. */
  columns: Range[];
  rows: Range[];
  /** On the ramp, from 0 to 1. Absent for a missing cell. */
  shareAt: (row: number, column: number) => number | undefined;
  ramp: Ramp;
  tip: (row: number, column: number) => string;
}

const MISSING = [200, 200, 200];

/** For each pixel from `first`, the index of the range that covers it, or -1. */
function coverage(ranges: Range[], scale: Scale, first: number, length: number): Int32Array {
  const covering = new Int32Array(length).fill(-1);
  ranges.forEach((range, index) => {
    const ends = range.map((value) => Math.min(length, Math.max(0, Math.round(scale.at(value) - first))));
    covering.fill(index, Math.min(...ends), Math.max(...ends));
  });
  return covering;
}

function layOut(map: Heat, frame: Frame): [Int32Array, Int32Array] {
  return [
    coverage(map.columns, frame.x, frame.left, Math.round(frame.right - frame.left)),
    coverage(map.rows, frame.y, frame.top, Math.round(frame.bottom - frame.top)),
  ];
}

/** Painted anew at each zoom, so that the cells keep sharp edges. */
export function heat(map: Heat): Mark {
  const palette = Array.from({length: 256}, (_, i) => colorAt(map.ramp, i / 255));
  const draw = (frame: Frame): SVGElement[] => {
    const [across, down] = layOut(map, frame);
    const [width, height] = [across.length, down.length];
    const image = new ImageData(width, height);
    down.forEach((row, y) => {
      across.forEach((column, x) => {
        if (row < 0 || column < 0) return;
        const share = map.shareAt(row, column);
        const at = 4 * (y * width + x);
        image.data.set(share === undefined ? MISSING : palette[Math.round(255 * Math.min(1, Math.max(0, share)))], at);
        image.data[at + 3] = 255;
      });
    });
    const canvas = html('canvas', {width, height});
    canvas.getContext('2d')?.putImageData(image, 0, 0);
    const picture = svg('image', {x: frame.left, y: frame.top, width, height, 'image-rendering': 'optimizeSpeed'});
    // Drawing programs know only this older form of href.
    picture.setAttributeNS('http://www.w3.org/1999/xlink', 'xlink:href', canvas.toDataURL());
    return [picture];
  };
  return {
    draw,
    hit: (frame, x, y) => {
      const [across, down] = layOut(map, frame);
      const [column, row] = [across[Math.floor(x - frame.left)], down[Math.floor(y - frame.top)]];
      return row >= 0 && column >= 0 ? {pixelsAway: 0, text: map.tip(row, column)} : undefined;
    },
  };
}
