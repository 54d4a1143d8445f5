// Every texture is painted here from seeded random numbers: the package ships no pictures.
import { Constants } from '@babylonjs/core/Engines/constants.js';
import { RawTexture3D } from '@babylonjs/core/Materials/Textures/rawTexture3D.js';
import type { Scene } from '@babylonjs/core/scene.js';
import { Random } from '../../math/random.js';
import { Canvas, mixed, shaded, type Colour } from './canvas.js';

const TURN = 2 * Math.PI;
/** Sprays are pale: each tree's own colour multiplies them. */
const PALE: Colour = [0.8, 0.8, 0.8];
const TWIG: Colour = [0.6, 0.42, 0.45];

/** Shoots that spread from the middle of a transparent card. `dress` puts leaves on a point of one. */
function spray(shoots: number, step: number, dress: (canvas: Canvas, at: Shoot, random: Random) => void): Canvas {
  const random = new Random(shoots, 'spray');
  const canvas = new Canvas(256, shaded(PALE, 0.9), 0);
  for (let shoot = 0; shoot < shoots; shoot++) {
    let [x, y, heading] = [0.5, 0.5, (TURN * (shoot + 0.7 * random.next())) / shoots];
    const length = random.between(0.24, 0.39);
    for (let grown = 0; grown < length; grown += step) {
      canvas.leaf(x, y, heading, 1.6 * step, 0.008, TWIG);
      x += step * Math.cos(heading);
      y += step * Math.sin(heading);
      heading += 5 * step * random.between(-1, 1);
      const light = random.between(0.72, 1) + 0.6 * grown;
      dress(
        canvas,
        { x, y, heading, colour: shaded(mixed(PALE, [0.95, 0.88, 0.6], random.next() ** 3), light) },
        random,
      );
    }
  }
  canvas.stain(0.5, 0.5, 0.04, 0.04, shaded(PALE, 0.8), 1);
  return canvas;
}

interface Shoot {
  x: number;
  y: number;
  heading: number;
  colour: Colour;
}

export const leafSpray = (): Canvas =>
  spray(10, 0.05, (canvas, { x, y, heading, colour }, random) => {
    for (const side of [-1, 1]) {
      const length = random.between(0.07, 0.1);
      canvas.leaf(x, y, heading + side * random.between(0.3, 1.2), length, 0.58 * length, colour);
    }
  });

export const needleSpray = (): Canvas =>
  spray(13, 0.014, (canvas, { x, y, heading, colour }, random) => {
    for (const side of [-1, 1]) {
      canvas.leaf(x, y, heading + side * random.between(0.35, 0.85), random.between(0.055, 0.085), 0.011, colour);
    }
  });

/** Moss, grass and fallen leaves, about 4 m across. */
export function forestFloor(): Canvas {
  const random = new Random(1, 'floor');
  const canvas = new Canvas(512, [0.42, 0.45, 0.25]);
  const scatter = (count: number, paint: (x: number, y: number, heading: number) => void): void => {
    for (let i = 0; i < count; i++) paint(random.next(), random.next(), TURN * random.next());
  };
  const between = (a: Colour, b: Colour): Colour => mixed(a, b, random.next());
  scatter(160, (x, y) => {
    const radius = random.between(0.03, 0.09);
    canvas.stain(x, y, radius, radius, between([0.36, 0.31, 0.2], [0.44, 0.54, 0.26]), 0.7);
  });
  scatter(9000, (x, y, heading) =>
    canvas.leaf(x, y, heading, 0.022, 0.003, between([0.27, 0.35, 0.16], [0.56, 0.63, 0.32])),
  );
  scatter(900, (x, y, heading) =>
    canvas.leaf(x, y, heading, 0.017, 0.009, between([0.36, 0.27, 0.16], [0.68, 0.55, 0.3])),
  );
  scatter(30, (x, y, heading) =>
    canvas.leaf(x, y, heading, 0.07, 0.004, between([0.25, 0.2, 0.14], [0.5, 0.43, 0.33])),
  );
  return canvas;
}

/** Earth and gravel, for where nothing grows. */
export function bareFloor(): Canvas {
  const random = new Random(1, 'gravel');
  const canvas = new Canvas(256, [0.52, 0.47, 0.42]);
  for (let i = 0; i < 5000; i++) {
    const length = random.between(0.008, 0.025);
    const colour = mixed([0.4, 0.36, 0.33], [0.64, 0.59, 0.53], random.next());
    canvas.leaf(random.next(), random.next(), TURN * random.next(), length, 0.7 * length, colour);
  }
  return canvas;
}

/** Squared paper with four squares a side, for a floor that is only a bound. */
export function gridFloor(): Canvas {
  const canvas = new Canvas(256, [0.56, 0.6, 0.6]);
  for (let line = 0; line < 4; line++) {
    const [width, colour] = [line === 0 ? 0.008 : 0.003, [0.42, 0.46, 0.48] as const];
    for (let along = 0; along < 1; along += 1 / 16) {
      canvas.leaf(along, line / 4, 0, 0.25, width, colour);
      canvas.leaf(line / 4, along, TURN / 4, 0.25, width, colour);
    }
  }
  return canvas;
}

/** A cube of random values that repeats. Filtering makes smooth noise of it; its channels are independent. */
export function solidNoise(scene: Scene): RawTexture3D {
  const size = 32;
  const random = new Random(1, 'noise');
  const values = Uint8Array.from({ length: 4 * size ** 3 }, () => random.index(256));
  const { TEXTUREFORMAT_RGBA: format, TEXTURE_LINEAR_LINEAR_MIPNEAREST: filter } = Constants;
  const texture = new RawTexture3D(values, size, size, size, format, scene, true, false, filter);
  texture.name = 'noise';
  texture.wrapU = texture.wrapV = texture.wrapR = Constants.TEXTURE_WRAP_ADDRESSMODE;
  texture.anisotropicFilteringLevel = 1;
  return texture;
}
