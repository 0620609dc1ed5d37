// A plot's picture: its axes, its legend and its marks.

import {svg} from '../dom';
import {shortened} from '../format';
import {colorAt, GREY, INK, type Look, PALE, type Ramp} from './colors';
import {type Frame, LETTER_PIXELS, type Mark, shapePath, stroke, text} from './marks';
import {type Axis, padded, type Range, rangeOf, Scale, type Tick, ticksOf} from './scale';

export interface LegendEntry extends Look {
  label: string;
  as?: 'point' | 'area';
}

export interface Drawing {
  x: Axis;
  y: Axis;
  marks: Mark[];
  /** Of the area inside the axes, in pixels. */
  height: number;
  legend?: LegendEntry[];
  colorBar?: {ramp: Ramp; low: string; high: string};
}

/** The ranges that the user has zoomed to. */
export interface View {
  x?: Range;
  y?: Range;
}

export const FONT = 'Helvetica, Arial, sans-serif';
const LINE_PIXELS = 17;

export function wholeX({x, marks}: Drawing): Range {
  if (x.domain) return x.domain;
  if (x.names) return [-0.6, x.names.length - 0.4];
  return padded(x, rangeOf(marks.flatMap((mark) => mark.xRange ?? [])) ?? [0, 1], 0.02);
}

function wholeY({y, marks, height}: Drawing, x: Range): Range {
  // With room for a line of labels.
  return y.domain ?? padded(y, rangeOf(marks.flatMap((mark) => mark.yRange?.(x) ?? [])) ?? [0, 1], 20 / (height - 40));
}

function widest(ticks: Tick[]): number {
  return LETTER_PIXELS * Math.max(0, ...ticks.map((tick) => tick.text.length));
}

function swatch(entry: LegendEntry, x: number, y: number): SVGElement {
  if (entry.as === 'point') return svg('path', {d: shapePath(x + 10, y, 3.5, entry.shape), fill: entry.color});
  return entry.as === 'area' ? stroke(`M${x + 3} ${y}h13`, entry, 10) : stroke(`M${x} ${y}h16`, entry, 2);
}

/** Returns the parts, and where they end below. */
function drawLegend({legend = [], colorBar}: Drawing, left: number, right: number): [SVGElement[], number] {
  const parts: SVGElement[] = [];
  let [x, y] = [left, 8];
  if (colorBar) {
    x += colorBar.low.length * LETTER_PIXELS;
    parts.push(text(x - 4, y + 4, colorBar.low, 'end'));
    for (let i = 0; i < 40; i++) {
      const fill = `rgb(${colorAt(colorBar.ramp, i / 39).join()})`;
      parts.push(svg('rect', {x: x + 3 * i, y: y - 5, width: 3.5, height: 10, fill}));
    }
    parts.push(stroke(`M${x} ${y - 5}h120v10h-120z`, {color: GREY}, 0.5), text(x + 125, y + 4, colorBar.high, 'start'));
    x += 145 + colorBar.high.length * LETTER_PIXELS;
  }
  for (const entry of legend) {
    const label = shortened(entry.label, Math.max(8, Math.floor((right - left - 20) / LETTER_PIXELS)));
    const width = 20 + label.length * LETTER_PIXELS;
    if (x > left && x + width > right) [x, y] = [left, y + LINE_PIXELS];
    parts.push(swatch(entry, x, y), text(x + 20, y + 4, label, 'start'));
    x += width + 8;
  }
  return [parts, parts.length > 0 ? y + 13 : 8];
}

export function draw(drawing: Drawing, view: View, width: number): {picture: SVGSVGElement; frame: Frame} {
  const xDomain = view.x ?? wholeX(drawing);
  const yDomain = view.y ?? wholeY(drawing, xDomain);
  const yTicks = ticksOf(drawing.y, yDomain, Math.max(3, Math.floor(drawing.height / (drawing.y.names ? 14 : 36))));
  // Never less, so that the plots of a column line up.
  const left = Math.round(Math.max(64, widest(yTicks) + 28));
  const right = Math.max(left + 40, width - 14);
  let xTicks = ticksOf(drawing.x, xDomain, Math.max(4, Math.floor((right - left) / (drawing.x.names ? 17 : 80))));
  const slanted = drawing.x.names !== undefined && xTicks.length * (widest(xTicks) + 8) > right - left;
  const [legend, top] = drawLegend(drawing, left, right);
  const bottom = top + drawing.height;
  const x = new Scale(drawing.x, xDomain, [left, right]);
  const y = new Scale(drawing.y, yDomain, [bottom, top]);
  const frame = {x, y, left, right, top, bottom};
  if (slanted)
    xTicks = xTicks.map((tick) => ({...tick, text: shortened(tick.text, Math.floor(x.at(tick.value) / 4.2))}));
  const height = Math.round(bottom + (slanted ? 0.8 * widest(xTicks) + 34 : xTicks.length > 0 ? 38 : 24));

  const xLabels = xTicks.map(({value, text: label}) =>
    slanted
      ? svg('g', {transform: `translate(${x.at(value) + 3} ${bottom + 12}) rotate(-55)`}, text(0, 0, label, 'end'))
      : text(x.at(value), bottom + 17, label),
  );
  const tickMarks = [
    ...xTicks.map(({value}) => `M${x.at(value)} ${bottom}v4`),
    ...yTicks.map(({value}) => `M${left} ${y.at(value)}h-4`),
  ];
  const grid = yTicks.map(({value}) => `M${left} ${y.at(value)}H${right}`);
  // Points at zero reach under the axis.
  const area = {x: left, y: top, width: right - left, height: drawing.height + (yDomain[0] === 0 ? 4 : 0)};
  const picture = svg(
    'svg',
    {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      'font-family': FONT,
      'font-size': 11.5,
    },
    stroke(grid.join(''), {color: PALE}, 0.5),
    // An inner picture cuts off what lies outside it.
    svg(
      'svg',
      {...area, viewBox: Object.values(area).join(' '), class: 'marks'},
      ...drawing.marks.flatMap((mark) => mark.draw(frame)),
    ),
    stroke(`M${left} ${top}V${bottom}H${right}${tickMarks.join('')}`, {color: INK}, 0.8),
    svg('g', {class: 'x-ticks'}, ...xLabels),
    svg('g', {class: 'y-ticks'}, ...yTicks.map((tick) => text(left - 7, y.at(tick.value) + 4, tick.text, 'end'))),
    text((left + right) / 2, height - 5, drawing.x.label),
    svg(
      'g',
      {transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)`},
      text(0, 0, drawing.y.label + (drawing.y.transform === 'sqrt' ? ', √ scale' : '')),
    ),
    ...legend,
  );
  return {picture, frame};
}
