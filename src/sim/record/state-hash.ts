import type { VehicleSample } from '../types.js';

const bits = new DataView(new ArrayBuffer(8));
const hex = (word: number): string => (word >>> 0).toString(16).padStart(8, '0');

/** A running 64-bit digest of every bit of every state. It tells flights apart; it is not cryptographic. */
export class StateHash {
  private high = 0x243f6a88;
  private low = 0x13198a2e;

  /** One for several flights, in this order. That of one is its own. */
  static of(parts: readonly StateHash[]): StateHash {
    if (parts.length === 1) return parts[0];
    const whole = new StateHash();
    for (const { high, low } of parts) {
      whole.mix(high);
      whole.mix(low);
    }
    return whole;
  }

  add({ position, velocity, acceleration, attitude }: VehicleSample): void {
    for (const vector of [position, velocity, acceleration, attitude]) {
      for (const value of vector) {
        // Adding zero makes −0 into 0, as writing a level to a file does.
        bits.setFloat64(0, value + 0);
        this.mix(bits.getInt32(0));
        this.mix(bits.getInt32(4));
      }
    }
  }

  toString(): string {
    return hex(this.high) + hex(this.low);
  }

  private mix(word: number): void {
    const low = Math.imul(this.low ^ word, 0x85ebca6b);
    const high = Math.imul(this.high + (low ^ (low >>> 15)), 0xc2b2ae35);
    this.high = high ^ (high >>> 13);
    this.low = (low ^ (low >>> 16)) + this.high;
  }
}
