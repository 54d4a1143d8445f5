import { add, both, choose, less, loadFloats, mul, storeFloats, sub } from './pairs';
import { rangeAt, Scan } from './scan';

/** Drops what is out of range and adds noise, which depends on the salt and the ray but not on what other rays met. */
export function measure(scan: Scan, noise: f64, salt: i32): void {
  // Three uniform ten-bit numbers sum to nearly a normal one, with a standard deviation of 512 and a bound of three.
  const scale = both(noise / 512);
  const tenBits = i32x4.splat(1023);
  const range = both(scan.range);
  let rays = i32x4(0, 1, 2, 3);
  for (let address = rangeAt(scan, 0), end = rangeAt(scan, scan.columns * scan.rows); address < end; address += 16) {
    let hash = v128.xor(i32x4.mul(rays, i32x4.splat(0x9e3779b1)), i32x4.splat(salt));
    hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 16)), i32x4.splat(0x85ebca6b));
    hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 13)), i32x4.splat(0xc2b2ae35));
    hash = v128.xor(hash, i32x4.shr_u(hash, 16));
    let sums = i32x4.add(v128.and(hash, tenBits), v128.and(i32x4.shr_u(hash, 10), tenBits));
    sums = i32x4.add(sums, v128.and(i32x4.shr_u(hash, 20), tenBits));
    inline.always(measurePair(address, sums, scale, range));
    inline.always(measurePair(address + 8, v128.shuffle<i64>(sums, sums, 1, 1), scale, range));
    rays = i32x4.add(rays, i32x4.splat(4));
  }
}

function measurePair(address: usize, sums: v128, scale: v128, range: v128): void {
  const exact = loadFloats(address);
  const noisy = add(exact, mul(scale, sub(f64x2.convert_low_i32x4_s(sums), both(1534.5))));
  storeFloats(address, choose(less(range, exact), both(Infinity), f64x2.pmax(both(0), noisy)));
}
