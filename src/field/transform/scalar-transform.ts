import { innerCorners, lowestBit, type VoxelGrid } from '../voxel-grid.js';

/**
 * Felzenszwalb and Huttenlocher's transform, an axis at a time. The nearest point of a union of cubes to a corner is
 * itself a corner, one that touches both free and occupied voxels, so one transform of those serves both signs.
 */
export class ScalarTransform {
  private reach = 0;
  /** The surface corners of one layer and of the layer before, as rows of bits. */
  private surface = new Int32Array(0);
  private surfaceBefore = new Int32Array(0);
  private alongX = new Int16Array(0);
  private alongXY = new Int16Array(0);
  private result = new Int16Array(0);
  /** The rows of a layer, and the layers, that hold a surface corner. */
  private rows = new Int32Array(0);
  private layers = new Int32Array(0);
  /** The lower envelope: each parabola's position p, its height + p², and the first corner at which it is lowest. */
  private envelope = new Int32Array(0);

  /** As `FieldBackend.transform`. */
  transform(voxels: VoxelGrid, reach: number): Int16Array {
    const [nx, ny, nz] = innerCorners(voxels, reach);
    const area = nx * ny;
    this.reserve(voxels, nx, ny, nz);
    this.reach = reach;
    const { alongX, alongXY, result, rows, layers } = this;
    let layerCount = 0;
    for (let z = 1; z < voxels.size[2]; z++) {
      const rowCount = this.findSurface(voxels, z);
      if (rowCount === 0) continue;
      if (layerCount > 0 && layers[layerCount - 1] === z - 1 && this.repeatsLayerBefore(voxels)) {
        alongXY.copyWithin(z * area, (z - 1) * area, z * area);
      } else {
        for (let n = 0; n < rowCount; n++) this.transformRow(rows[n], voxels.rowWords, nx);
        alongXY.fill(reach * reach, z * area, (z + 1) * area);
        this.transformLines(alongX, rows, rowCount, nx, alongXY, z * area, ny);
      }
      layers[layerCount++] = z;
    }
    result.fill(reach * reach, 0, area * nz);
    this.transformLines(alongXY, layers, layerCount, area, result, 0, nz);
    this.negateInside(voxels, nx, ny, nz);
    return result.subarray(0, area * nz);
  }

  private reserve({ size, rowWords }: VoxelGrid, nx: number, ny: number, nz: number): void {
    const longest = Math.max(size[1], size[2]);
    if (this.surface.length < rowWords * size[1]) {
      this.surface = new Int32Array(rowWords * size[1]);
      this.surfaceBefore = new Int32Array(rowWords * size[1]);
    }
    if (this.rows.length < longest) {
      this.rows = new Int32Array(longest);
      this.layers = new Int32Array(longest);
      this.envelope = new Int32Array(3 * longest);
    }
    if (this.alongX.length < nx * size[1]) this.alongX = new Int16Array(nx * size[1]);
    if (this.alongXY.length < nx * ny * size[2]) this.alongXY = new Int16Array(nx * ny * size[2]);
    if (this.result.length < nx * ny * nz) this.result = new Int16Array(nx * ny * nz);
  }

  /** Fills `surface` and `rows` for the corners at height z, and returns the number of rows. */
  private findSurface({ size, rowWords, bits }: VoxelGrid, z: number): number {
    const surface = this.surfaceBefore;
    this.surfaceBefore = this.surface;
    this.surface = surface;
    const layerWords = rowWords * size[1];
    let rowCount = 0;
    for (let y = 1; y < size[1]; y++) {
      let found = 0;
      // The voxel before the first counts as a copy of it: corner 0 is out of every inner corner's reach.
      for (let word = 0, anyBefore = 0, allBefore = 1; word < rowWords; word++) {
        const at = z * layerWords + y * rowWords + word;
        const a = bits[at];
        const b = bits[at - rowWords];
        const c = bits[at - layerWords];
        const d = bits[at - layerWords - rowWords];
        const any = a | b | c | d;
        const all = a & b & c & d;
        found |= surface[y * rowWords + word] = (any | (any << 1) | anyBefore) & ~(all & ((all << 1) | allBefore));
        anyBefore = any >>> 31;
        allBefore = all >>> 31;
      }
      if (found !== 0) this.rows[rowCount++] = y;
    }
    return rowCount;
  }

  private repeatsLayerBefore({ size, rowWords }: VoxelGrid): boolean {
    const { surface, surfaceBefore } = this;
    for (let i = rowWords; i < rowWords * size[1]; i++) if (surface[i] !== surfaceBefore[i]) return false;
    return true;
  }

  /** Along x every parabola has height zero, so each rules up to halfway to the next. */
  private transformRow(y: number, rowWords: number, nx: number): void {
    const { surface, alongX, reach } = this;
    const row = y * nx;
    let x = 0;
    let before = -2 * reach;
    for (let word = 0; word < rowWords; word++) {
      for (let bits = surface[y * rowWords + word]; bits !== 0; bits &= bits - 1) {
        const site = 32 * word + lowestBit(bits) - reach;
        for (; x <= site && x < nx; x++) {
          const gap = Math.min(x - before, site - x, reach);
          alongX[row + x] = gap * gap;
        }
        before = site;
      }
    }
    for (; x < nx; x++) {
      const gap = Math.min(x - before, reach);
      alongX[row + x] = gap * gap;
    }
  }

  /**
   * Transforms `width` interleaved lines of `source`, in which only the listed positions hold values, into `length`
   * corners each of `target`. Values beyond reach are left as they are.
   */
  private transformLines(
    source: Int16Array,
    positions: Int32Array,
    positionCount: number,
    width: number,
    target: Int16Array,
    offset: number,
    length: number,
  ): void {
    const { envelope, reach } = this;
    const cap = reach * reach;
    for (let line = 0; line < width; line++) {
      let top = -3;
      for (let n = 0; n < positionCount; n++) {
        const height = source[positions[n] * width + line];
        if (height >= cap) continue;
        const position = positions[n] - reach;
        const lifted = height + position * position;
        // Drop the parabolas that this one matches where they begin.
        while (top >= 0 && lifted - envelope[top + 1] <= 2 * envelope[top + 2] * (position - envelope[top])) top -= 3;
        let first = 0;
        if (top >= 0) {
          const rise = lifted - envelope[top + 1];
          const gap = position - envelope[top];
          first = gap === 1 ? (rise + 1) >> 1 : ((rise + 2 * gap - 1) / (2 * gap)) | 0;
          if (first >= length) continue;
        }
        top += 3;
        envelope[top] = position;
        envelope[top + 1] = lifted;
        envelope[top + 2] = first;
      }
      for (let i = length - 1; top >= 0; top -= 3) {
        const twice = 2 * envelope[top];
        const lifted = envelope[top + 1];
        for (const first = envelope[top + 2]; i >= first; i--) {
          const value = lifted + i * (i - twice);
          if (value < cap) target[offset + i * width + line] = value;
        }
      }
    }
  }

  /** A corner off the surface is inside if any one of its voxels is occupied. */
  private negateInside({ size, rowWords, bits }: VoxelGrid, nx: number, ny: number, nz: number): void {
    const { result, reach } = this;
    for (let z = 0; z < nz; z++) {
      for (let y = 0; y < ny; y++) {
        const row = (z * ny + y) * nx;
        const words = ((z + reach) * size[1] + y + reach) * rowWords;
        for (let word = 0; word < rowWords; word++) {
          for (let left = bits[words + word]; left !== 0; left &= left - 1) {
            const x = 32 * word + lowestBit(left) - reach;
            if (x >= 0 && x < nx) result[row + x] = -result[row + x];
          }
        }
      }
    }
  }
}
