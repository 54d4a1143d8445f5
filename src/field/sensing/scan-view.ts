import { cos, sin } from '../../math/portable.js';
import { addScaled, length3, scale, sub, type Vec3 } from '../../math/vec3.js';
import { PER_METRE, type Lattice } from '../lattice.js';
import { ANGLE_ERROR, type RangeScan } from './range-scan.js';
import { RowBatch, type RowTaker } from './row-batch.js';
import { bytesOf, rangesAt, Region, scanKernel, writeScan } from './scan-kernel.js';

/** What a scan says of some voxels of a row: see `clearOf` and `hiddenOf`. The others are out of view. */
export type Sights = number;

/** The voxels, as bits, that the scan sees through. */
export const clearOf = (sights: Sights): number => sights & 0xffff;
/** Those that are in view, with something in front of them or in them. */
export const hiddenOf = (sights: Sights): number => sights >>> 16;

/** The scans that were asked last lie in the kernel's memory, in a ring with room for this many, and this many bytes. */
const RING_SCANS = 24;
const RING_BYTES = 4e6;

/** `written` counts the bytes that have gone round it. */
const ring = { region: new Region(), address: 0, bytes: 0, written: 0 };

/** Covers the rounding of a distance, in voxels. */
const ROUNDING = 1e-3;

/** A view less than half a turn wide lies between two planes. */
function sidesOf({ forward, left, azimuths }: RangeScan): Vec3[] {
  const right = azimuths.first - ANGLE_ERROR;
  const wide = azimuths.count * azimuths.step + 2 * ANGLE_ERROR;
  if (wide >= Math.PI) return [];
  const facing = (azimuth: number): Vec3 => addScaled(scale(forward, cos(azimuth)), left, sin(azimuth));
  return [facing(right - Math.PI / 2), facing(right + wide + Math.PI / 2)];
}

/** Answers questions about voxels, which are given as bits of the row that begins at (x, y, z). */
export class ScanView {
  private readonly kernel = scanKernel();
  /** The sensor's position, in voxels from the centre of voxel (0, 0, 0). */
  private readonly origin: Vec3;
  /** The outward normals of planes through the sensor that bound its view. */
  private readonly sides: Vec3[];
  private address = 0;
  /** The scan is in the ring until more than this has been written. */
  private lastsUntil = -1;

  constructor(
    readonly scan: RangeScan,
    lattice: Lattice,
  ) {
    this.origin = sub(lattice.toLattice(scan.origin), [0.5, 0.5, 0.5]);
    this.sides = sidesOf(scan);
  }

  /** Clear if the four rays round the voxel's centre all get that far, give or take their noise. */
  sightsOfCentres(x: number, y: number, z: number, voxels: number): Sights {
    return this.kernel.lookAtRow(this.inRing(), x, y, z, voxels);
  }

  /** The same for many rows. */
  batchOfCentres(takeSights: RowTaker): RowBatch {
    return new RowBatch((rows, count) => this.kernel.lookAtRows(this.inRing(), rows, count, false), takeSights);
  }

  /** Clear if every ray through the voxel, and the ring of rays round those, surely ends beyond it. */
  batchOfWholes(takeSights: RowTaker): RowBatch {
    return new RowBatch((rows, count) => this.kernel.lookAtRows(this.inRing(), rows, count, true), takeSights);
  }

  /** False only if every voxel with its centre in a ball is out of view. The ball is in voxels too. */
  mayShow(x: number, y: number, z: number, radius: number): boolean {
    const { origin, sides } = this;
    const dx = x - origin[0];
    const dy = y - origin[1];
    const dz = z - origin[2];
    if (length3(dx, dy, dz) > this.scan.range * PER_METRE + radius + ROUNDING) return false;
    for (let i = 0; i < sides.length; i++) {
      if (dx * sides[i][0] + dy * sides[i][1] + dz * sides[i][2] > radius + ROUNDING) return false;
    }
    return true;
  }

  /** About how many rays of the scan pass through one voxel. */
  raysThrough(x: number, y: number, z: number): number {
    const { origin, scan } = this;
    const dx = x - origin[0];
    const dy = y - origin[1];
    const dz = z - origin[2];
    return 1 / ((dx * dx + dy * dy + dz * dz) * scan.azimuths.step * scan.elevations.step);
  }

  private inRing(): number {
    if (ring.written > this.lastsUntil) this.enterRing();
    return this.address;
  }

  private enterRing(): void {
    const { scan } = this;
    const bytes = bytesOf(scan);
    if (RING_SCANS * bytes > ring.bytes) {
      ring.bytes = Math.max(RING_BYTES, RING_SCANS * bytes);
      ring.address = ring.region.reserve(ring.bytes);
      // Whole turns on, so that every scan in the old ring is out of date.
      ring.written = (Math.ceil(ring.written / ring.bytes) + 2) * ring.bytes;
    }
    const left = ring.bytes - (ring.written % ring.bytes);
    if (bytes > left) ring.written += left;
    this.address = (ring.address + (ring.written % ring.bytes)) | 0;
    this.lastsUntil = ring.written + ring.bytes;
    ring.written += bytes;
    writeScan(this.address, scan, this.origin);
    rangesAt(this.address, scan).set(scan.ranges);
  }
}
