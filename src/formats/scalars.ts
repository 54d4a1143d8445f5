/** How one binary number is stored. */
export interface Scalar {
  bytes: number;
  read(view: DataView, at: number, littleEndian: boolean): number;
}

/** By kind (signed, unsigned, float) and size in bytes, as a PCD header gives them. */
export const SCALARS = new Map<string, Scalar>([
  ['I1', { bytes: 1, read: (view, at) => view.getInt8(at) }],
  ['U1', { bytes: 1, read: (view, at) => view.getUint8(at) }],
  ['I2', { bytes: 2, read: (view, at, little) => view.getInt16(at, little) }],
  ['U2', { bytes: 2, read: (view, at, little) => view.getUint16(at, little) }],
  ['I4', { bytes: 4, read: (view, at, little) => view.getInt32(at, little) }],
  ['U4', { bytes: 4, read: (view, at, little) => view.getUint32(at, little) }],
  ['I8', { bytes: 8, read: (view, at, little) => Number(view.getBigInt64(at, little)) }],
  ['U8', { bytes: 8, read: (view, at, little) => Number(view.getBigUint64(at, little)) }],
  ['F4', { bytes: 4, read: (view, at, little) => view.getFloat32(at, little) }],
  ['F8', { bytes: 8, read: (view, at, little) => view.getFloat64(at, little) }],
]);

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Whether bytes after the last record are only what writers pad or end files with. */
export const isPadding = (bytes: Uint8Array): boolean =>
  bytes.every((byte) => byte === 0 || byte === 10 || byte === 13);
