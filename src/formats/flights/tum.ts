import type { VehicleSample } from '../../sim/types.js';

/** The TUM RGB-D format that evo reads: `t x y z qx qy qz qw`, with single spaces and none trailing. */
export function writeTum(samples: readonly VehicleSample[]): string {
  return samples.map(({ time, position, attitude }) => `${[time, ...position, ...attitude].join(' ')}\n`).join('');
}
