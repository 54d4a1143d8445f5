// The part of glTF 2.0's JSON that says where things are.
import * as z from 'zod';
import { InputError } from '../../world/input-error.js';
import { parseWith } from '../../world/input/schema-message.js';
import { quoted } from '../../world/text.js';
import { MAP_LIMITS } from '../map-options.js';

export const COMPONENT_BYTES = { 5120: 1, 5121: 1, 5122: 2, 5123: 2, 5125: 4, 5126: 4 };
export const COMPONENTS = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 };
/** Extensions that we follow, and those that say how things look, sound or behave, but not where they are. */
const FOLLOWED =
  /^(KHR_(draco_mesh_compression|mesh_quantization)|(KHR|EXT)_meshopt_compression|EXT_mesh_gpu_instancing)$/;
const SHAPELESS =
  /texture|material|image|light|shad(er|ow)|technique|blend|audio|animation|interactivity|xmp|metadata|features|outline|node_(visi|selecta|hovera)bility/i;

const whole = z.int().min(0);
const numbers = (length: number): z.ZodOptional<z.ZodArray<z.ZodNumber>> =>
  z.array(z.number()).length(length).optional();
const list = <T extends z.ZodType>(item: T): z.ZodPrefault<z.ZodArray<T>> => z.array(item).prefault([]);
const componentType = z.literal([5120, 5121, 5122, 5123, 5125, 5126]);
const inView = { bufferView: whole, byteOffset: whole.default(0) };
const instancing = z.object({
  attributes: z.object({ TRANSLATION: whole.optional(), ROTATION: whole.optional(), SCALE: whole.optional() }),
});

const meshopt = z.object({
  buffer: whole,
  byteOffset: whole.default(0),
  byteLength: whole,
  byteStride: whole.min(1).max(256),
  count: whole,
  mode: z.enum(['ATTRIBUTES', 'TRIANGLES', 'INDICES']),
  filter: z.enum(['NONE', 'OCTAHEDRAL', 'QUATERNION', 'EXPONENTIAL', 'COLOR']).optional(),
});
export type Meshopt = z.output<typeof meshopt>;
const attributes = z.record(z.string(), whole);
const weights = z.array(z.number()).optional();
const version = z.string().regex(/^\d+\.\d+/);

/** Only what holds geometry; parsing drops the rest, such as textures, whose files then need not be there. */
const geometrySchema = z.object({
  asset: z.object({ version, minVersion: version.optional() }),
  extensionsRequired: list(z.string()),
  buffers: list(z.object({ uri: z.string().optional(), byteLength: whole })),
  bufferViews: list(
    z.object({
      buffer: whole,
      byteOffset: whole.default(0),
      byteLength: whole,
      byteStride: whole.min(4).optional(),
      extensions: z
        .object({ EXT_meshopt_compression: meshopt.optional(), KHR_meshopt_compression: meshopt.optional() })
        .optional(),
    }),
  ),
  accessors: list(
    z.object({
      ...inView,
      bufferView: whole.optional(),
      componentType,
      type: z.enum(Object.keys(COMPONENTS) as (keyof typeof COMPONENTS)[]),
      count: whole.max(3 * MAP_LIMITS.triangles),
      normalized: z.boolean().optional(),
      sparse: z
        .object({ count: whole, indices: z.object({ ...inView, componentType }), values: z.object(inView) })
        .optional(),
    }),
  ),
  meshes: list(
    z.object({
      weights,
      primitives: list(
        z.object({
          attributes,
          targets: list(z.object({ POSITION: whole.optional() })),
          extensions: z
            .object({ KHR_draco_mesh_compression: z.object({ bufferView: whole, attributes }).optional() })
            .optional(),
          indices: whole.optional(),
          mode: whole.max(6).optional(),
        }),
      ),
    }),
  ),
  nodes: list(
    z.object({
      mesh: whole.optional(),
      skin: whole.optional(),
      weights,
      children: list(whole),
      matrix: numbers(16),
      translation: numbers(3),
      rotation: numbers(4),
      scale: numbers(3),
      extensions: z.object({ EXT_mesh_gpu_instancing: instancing.optional() }).optional(),
    }),
  ),
  skins: list(z.object({ joints: list(whole), inverseBindMatrices: whole.optional() })),
  scenes: list(z.object({ nodes: list(whole) })),
  scene: whole.optional(),
});
export type GltfJson = z.output<typeof geometrySchema>;

export type GltfPrimitive = GltfJson['meshes'][number]['primitives'][number];

/** An item of one of the file's lists, which must exist. */
export function itemOf<T>(items: readonly T[], index: number, kind: string): T {
  if (index >= items.length) throw new InputError(`it refers to ${kind} ${index}, but has only ${items.length}`);
  return items[index];
}

/** A later minor version is read, unless it says that a reader of 2.0 cannot. */
export function parseGltf(input: unknown): GltfJson {
  const { asset } = parseWith(geometrySchema.pick({ asset: true }), input, 'glTF');
  const needed = asset.minVersion ?? `${parseInt(asset.version)}.0`;
  if (parseFloat(needed) !== 2) throw new InputError(`it needs a reader of glTF ${quoted(needed)}; only 2.0 is read`);
  const json = parseWith(geometrySchema, input, 'glTF');
  const unread = json.extensionsRequired.find((name) => !FOLLOWED.test(name) && !SHAPELESS.test(name));
  if (!unread) return json;
  throw new InputError(`it needs the extension ${quoted(unread)}, which may change its shapes; save it without that`);
}
