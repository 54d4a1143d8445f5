import { beforeAll, expect, test } from 'vitest';
import { nodeHavok } from '../../src/cli/node-havok.js';
import { Random } from '../../src/math/random.js';
import { add, addScaled, lerp, normalize } from '../../src/math/vec3.js';
import { Collider } from '../../src/sim/physics/collider.js';
import { World } from '../../src/sim/world.js';
import { signedDistance } from '../../src/world/geometry.js';

const RADIUS = 0.2;
let havok;
beforeAll(async () => (havok = await nodeHavok()));

const random = new Random(1, 'collider');
const direction = () => normalize([random.normal(), random.normal(), random.normal()]);
/** From a tenth of a millimetre to a kilometre. */
const anySize = () => 10 ** random.between(-4, 3);
const near = (origin) => addScaled(origin, direction(), anySize());

const MAKERS = {
  ground: (at) => ({ type: 'ground', z: at[2] }),
  sphere: (center) => ({ type: 'sphere', center, radius: 100 * anySize() }),
  capsule: (from) => ({ type: 'capsule', from, to: near(from), radius: anySize() }),
  cylinder: (base) => ({ type: 'cylinder', base, radius: anySize(), height: anySize() }),
  box: (min) => ({ type: 'box', min, max: add(min, [anySize(), anySize(), anySize()]) }),
  triangle: (a) => ({ type: 'triangle', a, b: near(a), c: near(a) }),
};

/** A point at this distance from the shape, on a ray from a point of the shape. */
function pointAt(shape, inside, ray, wanted) {
  let [low, high] = [0, 1e6];
  for (let i = 0; i < 60; i++) {
    const middle = (low + high) / 2;
    if (signedDistance(shape, ...addScaled(inside, ray, middle)) < wanted) low = middle;
    else high = middle;
  }
  return addScaled(inside, ray, high);
}

test.each(Object.keys(MAKERS))('a %s of any size is missed by a millimetre, and hit by a millimetre', (type) => {
  const world = new World([]);
  const collider = new Collider(havok, world, RADIUS);
  for (let trial = 0; trial < 150; trial++) {
    const origin = trial % 2 ? [500_000, 5_400_000, 300] : [1, -2, 3];
    const shape = { ...MAKERS[type](origin), id: 'it' };
    // Rays from a cylinder's rim, and from anywhere on a triangle, reach their edges and faces alike.
    let inside = type === 'cylinder' && trial % 3 ? add(origin, [shape.radius, 0, 0]) : origin;
    if (type === 'triangle') inside = lerp(lerp(shape.a, shape.b, random.next()), shape.c, random.next());
    const ray = type === 'ground' ? [0, 0, 1] : direction();
    world.change({ type: 'add', obstacles: [shape] });
    const [clear, touching] = [0.001, -0.001].map((by) => pointAt(shape, inside, ray, RADIUS + by));
    // Havok's shapes are made round wherever the drone was.
    const earlier = addScaled(clear, direction(), 0.29 * random.next());
    collider.contact(earlier, earlier);
    expect(collider.contact(clear, clear), JSON.stringify([shape, clear])).toBeUndefined();
    const contact = collider.contact(touching, touching);
    expect(contact, JSON.stringify([shape, touching])).toBeDefined();
    expect(Math.abs(signedDistance(shape, ...contact.point))).toBeLessThan(0.001);
    expect(collider.contact(inside, inside), JSON.stringify([shape, inside])).toBeDefined();
    world.change({ type: 'remove', id: 'it' });
    expect(collider.contact(inside, inside)).toBeUndefined();
  }
});

test('a wire is hit between two points that are both clear of it', () => {
  const wire = { type: 'capsule', from: [0, -5, 0], to: [0, 5, 0], radius: 0.001 };
  const collider = new Collider(havok, new World([wire]), RADIUS);
  expect(collider.contact([-0.075, 0, 0.2], [0.075, 0, 0.2])).toBeDefined();
  expect(collider.contact([-0.075, 0, 0.202], [0.075, 0, 0.202])).toBeUndefined();
  expect(collider.contact([-0.5, 0, 0], [0.5, 0, 0])).toBeDefined();
});

test('Havok holds only what is near, however long the course', async () => {
  const fresh = await nodeHavok();
  const boxes = Array.from({ length: 3000 }, (_, i) => ({
    type: 'box',
    min: [i / 5, 0.3, 0],
    max: [i / 5 + 0.1, 1, 2],
  }));
  const collider = new Collider(fresh, new World(boxes), RADIUS);
  const memory = fresh.HEAPU8.length;
  let hits = 0;
  for (let x = 0; x < 599; x += 0.15) if (collider.contact([x, 0, 1], [x + 0.15, 0, 1])) hits++;
  const [bodies, shapes] = fresh.HP_GetStatistics()[1];
  expect(hits).toBe(0);
  expect(bodies).toBeGreaterThan(0);
  expect(Math.max(bodies, shapes)).toBeLessThan(10);
  expect(fresh.HEAPU8.length).toBe(memory);
});
