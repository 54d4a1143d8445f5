// The way to kernels/scan, of which all maps and sensors share one instance. It needs WebAssembly SIMD, as Havok does.
import { instantiate } from '../../math/inline-wasm.js';
import { cos } from '../../math/portable.js';
import type { Vec3 } from '../../math/vec3.js';
import type { Fan, RangeScan } from './range-scan.js';
import { SCAN_CODE } from './scan-code.js';

/** Scans, shapes, tables and lists are passed as addresses. */
interface Kernel {
  memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  aimRays(scan: number, tables: number): void;
  castShapes(scan: number, shapes: number, count: number): void;
  chooseShape(scan: number, shape: number): void;
  castRectangle(scan: number, firstColumn: number, endColumn: number, firstRow: number, endRow: number): void;
  measure(scan: number, noise: number, salt: number): void;
  listHits(scan: number, low: number, endX: number, endY: number, endZ: number, skipped: number, list: number): number;
  stampVoxels(voxels: number, count: number, reach: number): number;
  stampedSquares(): number;
  lookAtRow(scan: number, x: number, y: number, z: number, voxels: number): number;
  lookAtRows(scan: number, rows: number, count: number, asWholes: boolean): void;
}

let loaded: Kernel | undefined;

export const scanKernel = (): Kernel => (loaded ??= instantiate<Kernel>(SCAN_CODE));

let memory: ArrayBuffer | undefined;

/** It and its views last until the next `reserve`. */
export const kernelMemory = (): ArrayBuffer => (memory ??= scanKernel().memory.buffer);

/** A part of the kernel's memory, which is used again and again. */
export class Region {
  private address = 0;
  private bytes = 0;

  /** The address of at least this much. What the region held is lost if it has to grow. */
  reserve(bytes: number): number {
    if (bytes > this.bytes || this.address === 0) {
      this.bytes = Math.max(bytes, 2 * this.bytes);
      this.address = scanKernel().allocate(this.bytes);
      memory = undefined;
    }
    return this.address;
  }

  /** Copies an array in, with `spare` bytes after it. */
  hold({ buffer, byteOffset, byteLength }: ArrayBufferView, spare = 0): number {
    const address = this.reserve(byteLength + spare);
    new Uint8Array(kernelMemory()).set(new Uint8Array(buffer, byteOffset, byteLength), address);
    return address;
  }
}

/** What the kernel needs to know of a scan besides its ranges. A pinhole's fans give only their counts. */
export type ScanGrid = Omit<RangeScan, 'ranges'> & { isPinhole?: boolean };

const DOUBLES = 19;
const INTEGERS = 6;
const HEADER_BYTES = 8 * DOUBLES + 4 * INTEGERS;

const raysOf = ({ azimuths, elevations }: ScanGrid): number => azimuths.count * elevations.count;

/** The room that a scan takes, with a vector to spare after its ranges. */
export const bytesOf = (scan: ScanGrid): number => (HEADER_BYTES + 4 * raysOf(scan) + 31) & -16;

const widestOf = ({ first, step, count }: Fan): number => Math.max(Math.abs(first), Math.abs(first + step * count));

/** Lays out kernels/scan/scan.ts's `Scan`, all but its ranges. */
export function writeScan(address: number, scan: ScanGrid, origin: Vec3): void {
  const { azimuths, elevations } = scan;
  const [wide, high] = [widestOf(azimuths), widestOf(elevations)];
  const leastAhead = wide < Math.PI / 2 && high < Math.PI / 2 ? cos(wide) * cos(high) : -2;
  const doubles = new Float64Array(kernelMemory(), address, DOUBLES);
  [origin, scan.forward, scan.left, scan.up].forEach((vector, i) => doubles.set(vector, 3 * i));
  doubles.set([azimuths.first, azimuths.step, elevations.first, elevations.step], 12);
  doubles.set([scan.range, scan.maxError, leastAhead], 16);
  const flags = [azimuths.isComplete, elevations.isComplete, scan.hasDropouts, scan.isPinhole].map((is) =>
    is ? 1 : 0,
  );
  new Int32Array(kernelMemory(), address + 8 * DOUBLES, INTEGERS).set([azimuths.count, elevations.count, ...flags]);
}

/** The ranges of the scan at an address. */
export const rangesAt = (address: number, scan: ScanGrid): Float32Array =>
  new Float32Array(kernelMemory(), address + HEADER_BYTES, raysOf(scan));

const aimed = new Region();
const tables = new Region();

/**
 * Makes a scan the one whose rays are cast or followed, and returns its address. `columns` has the shares of forward and
 * left in each column's heading, and `rows` the shares of that heading and of up in each row's direction.
 */
export function aimScan(scan: ScanGrid, origin: Vec3, columns: Float64Array, rows: Float64Array): number {
  const address = aimed.reserve(bytesOf(scan));
  const table = tables.hold(columns, 2 * columns.byteLength + 6 * rows.byteLength + 2 * 80);
  new Float64Array(kernelMemory(), table + columns.byteLength, rows.length).set(rows);
  writeScan(address, scan, origin);
  scanKernel().aimRays(address, table);
  return address;
}
