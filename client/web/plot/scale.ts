import {scientific, shortened} from '../format';

export type Range = [low: number, high: number];

export interface Axis {
  /** With the unit. */
  label: string;
  /** That of the marks unless given. */
  domain?: Range;
  reversed?: boolean;
  transform?: 'sqrt' | 'log';
  /** Makes it an axis of items, which stand at 0, 1, 2 and so on. */
  names?: string[];
  integers?: boolean;
  /** For a mirror plot. */
  unsigned?: boolean;
  hideTicks?: boolean;
}

export interface Tick {
  value: number;
  text: string;
}

const same = (value: number): number => value;
const TRANSFORMS = {
  linear: [same, same],
  sqrt: [(v: number) => Math.sign(v) * Math.sqrt(Math.abs(v)), (v: number) => v * Math.abs(v)],
  log: [(v: number) => Math.log10(Math.max(v, 1e-300)), (v: number) => 10 ** v],
};

/** Between the values of an axis and pixels. */
export class Scale {
  private readonly forward: (value: number) => number;
  private readonly back: (value: number) => number;
  private readonly origin: number;
  private readonly span: number;
  private readonly pixels: Range;

  constructor(
    axis: Axis,
    readonly domain: Range,
    [from, to]: Range,
  ) {
    [this.forward, this.back] = TRANSFORMS[axis.transform ?? 'linear'];
    this.origin = this.forward(domain[0]);
    this.span = this.forward(domain[1]) - this.origin;
    this.pixels = axis.reversed ? [to, from] : [from, to];
  }

  at(value: number): number {
    const [from, to] = this.pixels;
    const pixel = from + ((this.forward(value) - this.origin) / this.span) * (to - from);
    // Browsers draw nothing of a path that strays too far.
    return Math.round(10 * Math.min(1e5, Math.max(-1e5, pixel))) / 10;
  }

  valueAt(pixel: number): number {
    const [from, to] = this.pixels;
    return this.back(this.origin + ((pixel - from) / (to - from)) * this.span);
  }

  between(a: number, b: number): Range {
    const values = [this.valueAt(a), this.valueAt(b)];
    return [Math.min(...values), Math.max(...values)];
  }

  holds(value: number): boolean {
    return value >= this.domain[0] && value <= this.domain[1];
  }
}

/** Of the finite values, if there are any. */
export function rangeOf(values: Iterable<number>): Range | undefined {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return low <= high ? [low, high] : undefined;
}

export function quantile(values: number[], share: number): number {
  return values.length === 0 ? 0 : Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))];
}

/** With room at both ends, but none beyond an end that is zero. */
export function padded(axis: Axis, [low, high]: Range, share: number): Range {
  if (low === high) return low === 0 ? [0, 1] : [low - Math.abs(low) / 10, high + Math.abs(high) / 10];
  const scale = new Scale({...axis, reversed: false}, [low, high], [0, 1]);
  return [low === 0 ? 0 : scale.valueAt(-share), high === 0 ? 0 : scale.valueAt(1 + share)];
}

function roundValues([low, high]: Range, count: number, leastStep: number): number[] {
  const rough = Math.max((high - low) / count, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => 1.45 * factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.min(200, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({length}, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

const NAME_LETTERS = 18;
const sharedStarts = new WeakMap<string[], number>();

/** Long names often differ only after what they all begin with. */
function tickName(names: string[], index: number): string {
  const shared =
    sharedStarts.get(names) ??
    names.reduce((length, name) => {
      while (!name.startsWith(names[0].slice(0, length))) length--;
      return length;
    }, names[0].length);
  sharedStarts.set(names, shared);
  const name = names[index];
  const cut = Math.min(shared, name.length - NAME_LETTERS + 1);
  return shortened(name.length > NAME_LETTERS && cut > 1 ? `…${name.slice(cut)}` : name, NAME_LETTERS);
}

/** About `count` of them. */
export function ticksOf(axis: Axis, domain: Range, count: number): Tick[] {
  const {names} = axis;
  if (axis.hideTicks) return [];
  if (names) {
    const first = Math.max(0, Math.ceil(domain[0]));
    const items = Math.min(names.length - 1, Math.floor(domain[1])) - first + 1;
    const stride = Math.ceil(items / count);
    // So few of so many would say nothing. Zooming in brings them back.
    if (stride > 30) return [];
    return Array.from({length: Math.ceil(items / stride)}, (_, i) => first + i * stride).map((value) => ({
      value,
      text: tickName(names, value),
    }));
  }
  let values = roundValues(domain, count, axis.integers ? 1 : 0);
  if (axis.transform === 'log' && domain[1] > 100 * domain[0]) {
    values = roundValues([Math.log10(domain[0]), Math.log10(domain[1])], count, 1).map((e) => Number(`1e${e}`));
  } else if (axis.transform && domain[1] > 3 * domain[0]) {
    // Evenly in pixels, each rounded as far as keeps it from the next.
    const scale = new Scale({...axis, reversed: false}, domain, [0, count]);
    const spread = (count * Math.max(...domain.map(Math.abs))) / (domain[1] - domain[0]);
    const digits = Math.min(12, Math.max(1, Math.ceil(Math.log10(spread))));
    const zero = scale.holds(0) ? scale.at(0) : 0;
    const even = Array.from({length: 2 * count + 1}, (_, i) =>
      Number(scale.valueAt(zero + i - count).toPrecision(digits)),
    );
    if (scale.holds(0)) even[count] = 0;
    values = [...new Set(even)].filter((value) => scale.holds(value));
  }
  const largest = Math.max(...values.map(Math.abs));
  return values.map((value) => {
    const shown = axis.unsigned ? Math.abs(value) : value;
    const plain = shown === 0 || (largest < 1e5 && largest >= 1e-3 && Math.abs(shown) >= 1e-4);
    return {value, text: (plain ? String(shown) : scientific(shown)).replace(/^-/, '−')};
  });
}
