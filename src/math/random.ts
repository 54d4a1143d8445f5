import { log } from './portable.js';

/** Seeded random numbers (sfc32). Each named stream is independent, so one part's draws never shift another's. */
export class Random {
  private readonly state = new Int32Array(4);

  constructor(seed: number, stream = '') {
    let name = 0x811c9dc5;
    for (let i = 0; i < stream.length; i++) name = Math.imul(name ^ stream.charCodeAt(i), 0x01000193);
    this.state.set([seed, Math.floor(seed / 0x100000000), name, 1]);
    for (let i = 0; i < 16; i++) this.next();
  }

  /** Uniform on [0, 1). */
  next(): number {
    const s = this.state;
    const result = (s[0] + s[1] + s[3]++) | 0;
    s[0] = s[1] ^ (s[1] >>> 9);
    s[1] = s[2] + (s[2] << 3);
    s[2] = ((s[2] << 21) | (s[2] >>> 11)) + result;
    return (result >>> 0) / 0x100000000;
  }

  /** Sets each element to `value` if `next() < chance`, but several times quicker. */
  scatter(elements: Float32Array, value: number, chance: number): void {
    const limit = chance * 0x100000000;
    let [a, b, c, counter] = [this.state[0], this.state[1], this.state[2], this.state[3]];
    for (let i = 0; i < elements.length; i++) {
      const result = (a + b + counter) | 0;
      counter = (counter + 1) | 0;
      a = b ^ (b >>> 9);
      b = (c + (c << 3)) | 0;
      c = (((c << 21) | (c >>> 11)) + result) | 0;
      if (result >>> 0 < limit) elements[i] = value;
    }
    this.state.set([a, b, c, counter]);
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** A whole number from 0 to count − 1. */
  index(count: number): number {
    return Math.floor(this.next() * count);
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    for (;;) {
      const u = this.between(-1, 1);
      const v = this.between(-1, 1);
      const s = u * u + v * v;
      if (s > 0 && s < 1) return u * Math.sqrt((-2 * log(s)) / s);
    }
  }
}
