import type { VehicleSample } from '../types.js';

/** A row for each sample, at full precision. The quaternion turns the body's frame into the world's. */
export function writeTraceCsv(samples: readonly VehicleSample[]): string {
  const rows = samples.map(({ time, position, velocity, acceleration, attitude }) =>
    [time, ...position, ...velocity, ...acceleration, ...attitude].join(','),
  );
  return `t,x,y,z,vx,vy,vz,ax,ay,az,qx,qy,qz,qw\n${rows.join('\n')}\n`;
}
