// A collision's <mesh>: the triangles of another file.
import { atan2 } from '../../math/portable.js';
import { boxContains, cross, dot, lerp, norm, sub, type Vec3 } from '../../math/vec3.js';
import { boxAround } from '../../world/geometry.js';
import { InputError } from '../../world/input-error.js';
import { compose, placeFar, product } from '../../world/mesh/placement.js';
import { toMicrometres } from '../imported-map.js';
import type { Disk, MapOptions } from '../map-options.js';
import { readCollada, standing } from '../meshes/collada.js';
import type { Mesh } from '../meshes/mesh.js';
import { readObj } from '../meshes/obj.js';
import { readPly } from '../meshes/ply.js';
import { readStl } from '../meshes/stl.js';
import { childOf, isTrue, numbersOf, textOf, type Xml } from '../xml.js';
import type { WorldFiles } from './sdf-files.js';
import type { Placed, Solid } from './sdf-shapes.js';

type Triangle = { type: 'triangle'; a: Vec3; b: Vec3; c: Vec3 };

/** A larger mesh is a landscape or a building, and too slow to test for an inside. */
const MOST_ENCLOSING = 20_000;
/** The share of all directions in which a place inside sees the faces' backs. A tray or a roof gives less. */
const ENCLOSED = 0.75;

const meshAt = (path: string, disk: Disk): string | undefined => (disk.isFile(path) ? path : undefined);

/** The sum of the triangles' solid angles, as a share of the sphere (Van Oosterom and Strackee). */
function windingNumber(triangles: Triangle[], place: Vec3): number {
  const angles = triangles.reduce((sum, triangle) => {
    const [a, b, c] = [sub(triangle.a, place), sub(triangle.b, place), sub(triangle.c, place)];
    const below = norm(a) * (norm(b) * norm(c) + dot(b, c)) + norm(b) * dot(a, c) + norm(c) * dot(a, b);
    return sum + 2 * atan2(dot(a, cross(b, c)), below);
  }, 0);
  return angles / (4 * Math.PI);
}

export class Meshes {
  /** What the meshes' readers left out or assumed. */
  readonly notes = new Set<string>();
  private readonly read = new Map<string, Promise<Mesh>>();

  /** With `up`, no mesh is turned. */
  constructor(
    private readonly files: WorldFiles,
    private readonly up: MapOptions['up'],
  ) {}

  /** `folder` is that of the file which describes the collision. */
  async solidOf(shape: Xml, { pose, scale, name }: Placed, folder: string): Promise<Solid> {
    const { file, disk } = this.files.find(textOf(shape, 'uri'), folder, meshAt);
    const submesh = childOf(shape, 'submesh');
    const part = textOf(submesh, 'name') || undefined;
    const key = `${file}\n${part}`;
    if (!this.read.has(key)) this.read.set(key, this.load(file, disk, part));
    const { vertices, triangles } = await this.read.get(key)!;

    const points = Array.from(
      { length: vertices.length / 3 },
      (_, i) => [...vertices.subarray(3 * i, 3 * i + 3)] as Vec3,
    );
    const { min, max } = boxAround(points);
    const centre: Vec3 = isTrue(textOf(submesh, 'center')) ? lerp(min, max, 0.5) : [0, 0, 0];
    const sizes = numbersOf(shape, 'scale', [1, 1, 1], name).map((size, axis) => size * scale[axis]);
    const placement = product(pose, compose(undefined, undefined, sizes));
    const placed = points.map((point) => placeFar(placement, sub(point, centre)).map(toMicrometres) as Vec3);
    const shapes = Array.from({ length: triangles.length / 3 }, (_, i): Triangle => {
      const [a, b, c] = [placed[triangles[3 * i]], placed[triangles[3 * i + 1]], placed[triangles[3 * i + 2]]];
      return { type: 'triangle', a, b, c };
    });
    if (shapes.length > MOST_ENCLOSING) return { shapes };
    const [box, outwards] = [boxAround(placed), Math.sign(sizes[0] * sizes[1] * sizes[2])];
    return {
      shapes,
      encloses: (place) => boxContains(box, place) && outwards * windingNumber(shapes, place) > ENCLOSED,
    };
  }

  private async load(file: string, disk: Disk, part: string | undefined): Promise<Mesh> {
    const mesh = await this.parse(file, disk, part);
    if (mesh.triangles.length === 0) throw new InputError('it holds no faces');
    if (!mesh.vertices.every(Number.isFinite)) throw new InputError('it has NaN or infinite coordinates');
    for (const note of mesh.notes) this.notes.add(`${file}: ${note}`);
    return mesh;
  }

  private async parse(file: string, disk: Disk, part: string | undefined): Promise<Mesh> {
    const kind = /\.([^.]*)$/.exec(file.toLowerCase())?.[1];
    if (kind === 'dae') {
      const collada = readCollada(disk.read(file), part);
      if (!this.up && (collada.up ?? 'z') !== 'z') {
        collada.notes.push(
          `Warning: turned from ${collada.up} up, as it says. Gazebo does not turn it; nor does --up z.`,
        );
      }
      return standing({ ...collada, up: this.up ?? collada.up });
    }
    if (part !== undefined) throw new InputError('a <submesh> is read only from a COLLADA file');
    if (kind === 'stl') return readStl(disk.read(file));
    if (kind === 'obj') return readObj(disk.read(file));
    if (kind === 'ply') return readPly(disk.read(file));
    if (kind !== 'glb' && kind !== 'gltf') throw new InputError('only .dae, .stl, .obj, .ply, .glb and .gltf are read');
    const { readGltf } = await import('../gltf/gltf.js');
    return readGltf(disk.read(file), (path) => disk.read(disk.join(file, '..', path)));
  }
}
