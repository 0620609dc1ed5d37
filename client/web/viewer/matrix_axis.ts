// A matrix gives no unit for its rows and columns, only names. This makes axes of them.

import {type Child, chooser} from '../dom';
import {brief} from '../format';
import {line, type Mark, type Point, sticks} from '../plot/marks';
import {type Axis, padded, type Range, rangeOf} from '../plot/scale';

/** As in "3.25", "3,25", "3.25 ppm", and R's "X3.25". */
function numberIn(name: string): number {
  const found = /^\s*X?([-+]?\d*[.,]?\d+(?:e[-+]?\d+)?)\s*(?:ppm)?\s*$/i.exec(name);
  return found ? Number(found[1].replace(',', '.')) : NaN;
}

function isMonotonic(values: number[]): boolean {
  const steps = values.slice(1).map((value, i) => value - values[i]);
  return steps.every((step) => step > 0) || steps.every((step) => step < 0);
}

/** Whether neighbours are alike, as the points of a curve are. */
function isSmooth(values: number[]): boolean {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const product = (lag: number): number =>
    values.slice(lag).reduce((sum, value, i) => sum + (value - mean) * (values[i] - mean), 0);
  return product(1) > 0.3 * product(0);
}

/** Where the rows or the columns of a matrix stand. */
export class ItemAxis {
  readonly numeric: boolean;
  readonly places: number[];
  /** For each item, the distance to its nearest neighbour in the matrix. */
  private readonly spacing: number[];
  /** Whether the items sample a curve, as those of a table of features do not. */
  readonly regular: boolean;

  /** Names that are numbers are places, if `admits` them. */
  constructor(
    readonly names: string[],
    admits: (numbers: number[]) => boolean,
  ) {
    const numbers = names.map(numberIn);
    this.numeric = new Set(numbers).size > 2 && numbers.every(Number.isFinite) && admits(numbers);
    const places = (this.places = this.numeric ? numbers : names.map((_, i) => i));
    const stepTo = (i: number): number => (i > 0 && i < places.length ? Math.abs(places[i] - places[i - 1]) : Infinity);
    this.spacing = places.map((_, i) => (places.length > 1 ? Math.min(stepTo(i), stepTo(i + 1)) : 1));
    const even = places.filter((_, i) => stepTo(i) < 1.5 * this.spacing[i]).length;
    this.regular = isMonotonic(places) && even >= 0.9 * places.length - 1;
  }

  static ofRows(names: string[]): ItemAxis {
    return new ItemAxis(names, (numbers) => numbers.length > 20 && isMonotonic(numbers));
  }

  axis(label: string, reversed = false): Axis {
    if (!this.numeric) return {label, names: this.names};
    const range = rangeOf(this.places) ?? [0, 1];
    const [low, high] = padded({label}, range, 0.01);
    return {label, reversed, domain: [range[0] === 0 ? -high / 100 : low, high]};
  }

  /** What the items from `first` to `last` cover. */
  extent(first: number, last: number): Range {
    const ends = [first, last].flatMap((i) => [-0.5, 0.5].map((side) => this.places[i] + side * this.spacing[i]));
    return [Math.min(...ends), Math.max(...ends)];
  }

  points(values: number[], tip = (i: number): string => `${this.names[i]}: ${brief(values[i])}`): Point[] {
    return values.map((y, i) => ({x: this.places[i], y, tip: () => tip(i)}));
  }

  isCurve(values: number[]): boolean {
    return this.regular && values.length > 30 && (this.numeric || isSmooth(values));
  }

  /** With a gap for each excluded region. */
  curve(values: number[]): Point[] {
    return this.points(values).flatMap((point, i) =>
      i > 0 && Math.abs(point.x - this.places[i - 1]) > 3 * this.spacing[i] ? [{x: point.x, y: NaN}, point] : [point],
    );
  }

  mark(values: number[], color: string): Mark {
    if (this.isCurve(values)) return line(this.curve(values), {color}, {width: 1});
    return sticks(this.points(values), color, this.numeric ? 0 : 1);
  }
}

const PPM = 'Chemical shift (ppm)';
const UNKNOWN = 'Column';
const UNITS = [PPM, 'm/z', 'Wavenumber (cm⁻¹)', 'Wavelength (nm)', 'Time (s)', UNKNOWN];

/** The columns, with a unit that is guessed and that the reader can correct. */
export class ColumnAxis extends ItemAxis {
  private unit = UNKNOWN;
  private readonly listeners: (() => void)[] = [];

  constructor(names: string[]) {
    super(names, () => true);
    const [low, high] = rangeOf(this.places) ?? [0, 0];
    if (!this.numeric || this.places.every(Number.isInteger)) return;
    if ((low > -5 && high < 16) || /ppm/i.test(names[0])) {
      this.unit = PPM;
    } else if (low > 20 && this.places[0] < this.places[names.length - 1]) {
      this.unit = 'm/z';
    }
  }

  current(): Axis {
    const falls = this.places[0] > this.places[this.places.length - 1] && isMonotonic(this.places);
    return this.axis(this.unit, this.unit === PPM || (falls && this.unit !== 'm/z'));
  }

  /** Calls `draw` now, and whenever the unit changes. */
  drawWith(draw: () => void): void {
    this.listeners.push(draw);
    draw();
  }

  chooser(): Child {
    const change = (unit: string): void => {
      this.unit = unit;
      for (const draw of this.listeners) draw();
    };
    const choices = UNITS.map((unit): [string, string] => [unit === UNKNOWN ? 'Something else' : unit, unit]);
    return this.numeric && chooser('The columns are', choices, this.unit, change);
  }
}
