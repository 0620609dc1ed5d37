// SHA-256 after FIPS 180-4. The browser's own needs the whole file in memory,
// and is withheld from pages without TLS.

const PRIMES = Array.from({length: 310}, (_, i) => i + 2).filter((n, _, all) => all.every((m) => m >= n || n % m > 0));
const fraction = (root: number): number => (root % 1) * 2 ** 32;
const ROUND_CONSTANTS = Int32Array.from(PRIMES, (prime) => fraction(Math.cbrt(prime)));
const rotate = (word: number, by: number): number => (word >>> by) | (word << (32 - by));

/** `blocks` has a multiple of 64 bytes. */
function absorb(state: Int32Array, blocks: DataView): void {
  const w = new Int32Array(64);
  for (let at = 0; at < blocks.byteLength; at += 64) {
    for (let t = 0; t < 16; t++) w[t] = blocks.getInt32(at + 4 * t);
    for (let t = 16; t < 64; t++) {
      const x = w[t - 15];
      const y = w[t - 2];
      w[t] =
        w[t - 16] +
        (rotate(x, 7) ^ rotate(x, 18) ^ (x >>> 3)) +
        w[t - 7] +
        (rotate(y, 17) ^ rotate(y, 19) ^ (y >>> 10));
    }
    let [a, b, c, d, e, f, g, h] = state;
    for (let t = 0; t < 64; t++) {
      const first =
        (h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) + ROUND_CONSTANTS[t] + w[t]) | 0;
      const second = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      h = g;
      g = f;
      f = e;
      e = (d + first) | 0;
      d = c;
      c = b;
      b = a;
      a = (first + second) | 0;
    }
    [a, b, c, d, e, f, g, h].forEach((word, i) => (state[i] += word));
  }
}

/** In hexadecimal. `onProgress` gets the share that is done, and may throw to stop. */
export async function sha256(content: Blob, onProgress?: (share: number) => void): Promise<string> {
  const pieceBytes = 4 << 20;
  const state = Int32Array.from(PRIMES.slice(0, 8), (prime) => fraction(Math.sqrt(prime)));
  const whole = content.size - (content.size % 64);
  for (let at = 0; at < whole; at += pieceBytes) {
    absorb(state, new DataView(await content.slice(at, Math.min(whole, at + pieceBytes)).arrayBuffer()));
    onProgress?.(at / whole);
  }
  const rest = new Uint8Array(await content.slice(whole).arrayBuffer());
  const last = new Uint8Array(rest.length < 56 ? 64 : 128);
  last.set([...rest, 0x80]);
  const view = new DataView(last.buffer);
  view.setBigUint64(last.length - 8, 8n * BigInt(content.size));
  absorb(state, view);
  return Array.from(state, (word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
}
