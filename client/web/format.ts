/** Three digits, as in 0.0123, 456 and 7.89e6. */
export function brief(value: number, digits = 3): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size === 0 || (size >= 1e-3 && size < 1e4) ? String(rounded) : scientific(rounded);
}

export function scientific(value: number, decimals?: number): string {
  return value.toExponential(decimals).replace('e+', 'e');
}

/** Without the sign of a zero. */
export function fixed(value: number, decimals: number): string {
  return Number(value.toFixed(decimals)).toFixed(decimals);
}

export function percent(share: number): string {
  return `${brief(100 * share)}%`;
}

export function count(value: number | string): string {
  return Number(value).toLocaleString('en');
}

export function counted(value: number | string, noun: string): string {
  return `${count(value)} ${noun}${Number(value) === 1 ? '' : 's'}`;
}

export function bytes(size: number | string): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, Number(size))) / 3));
  return `${brief(Number(size) / 1000 ** power)} ${['bytes', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** "MS1 tolerance (ppm)" for the field ms1_tolerance_ppm. */
export function titleOf(field: string): string {
  const words = field
    .replace(/_ppm$/, ' (ppm)')
    .replace(/_da$/, ' (Da)')
    .replace(/_seconds$/, ' (s)')
    .replace(/_/g, ' ')
    .replace(/\b(ms[12]|rt|pca|snmf|qc|rsd)\b/g, (word) => word.toUpperCase());
  return capitalized(words).replace(/\bmz\b/, 'm/z');
}

export function shortened(text: string, length: number): string {
  const letters = Array.from(text);
  return letters.length <= length ? text : `${letters.slice(0, length - 1).join('')}…`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Puts "day 2" before "day 10". */
export const naturalOrder: (a: string, b: string) => number = new Intl.Collator('en', {numeric: true}).compare;
