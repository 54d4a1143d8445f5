import { Constants } from '@babylonjs/core/Engines/constants.js';
import { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js';
import type { Scene } from '@babylonjs/core/scene.js';

/** Red, green and blue, 0 to 1. */
export type Colour = readonly [number, number, number];

export const shaded = ([r, g, b]: Colour, by: number): Colour => [r * by, g * by, b * by];
export const mixed = (a: Colour, b: Colour, share: number): Colour =>
  a.map((x, i) => x + (b[i] - x) * share) as unknown as Colour;

/** A square picture painted without the DOM, so that it works under NullEngine. Marks wrap round its edges. */
export class Canvas {
  private readonly pixels: Uint8ClampedArray;

  /** `size` is a power of two. */
  constructor(
    readonly size: number,
    background: Colour,
    alpha = 1,
  ) {
    this.pixels = new Uint8ClampedArray(4 * size * size);
    const texel = new Uint8ClampedArray([...background, alpha].map((x) => 255 * x));
    new Uint32Array(this.pixels.buffer).fill(new Uint32Array(texel.buffer)[0]);
  }

  /** A leaf, needle or twig from (x, y), pointed at both ends, with one half in shade. Lengths are shares of the side. */
  leaf(x: number, y: number, heading: number, length: number, width: number, colour: Colour): void {
    const { size } = this;
    const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
    const [halfLength, halfWidth] = [(size * length) / 2, (size * width) / 2];
    const [middleX, middleY] = [size * x + cos * halfLength, size * y + sin * halfLength];
    const reachX = Math.abs(cos) * halfLength + halfWidth + 1;
    const reachY = Math.abs(sin) * halfLength + halfWidth + 1;
    for (let row = Math.floor(middleY - reachY); row <= middleY + reachY; row++) {
      for (let column = Math.floor(middleX - reachX); column <= middleX + reachX; column++) {
        const along = ((column - middleX) * cos + (row - middleY) * sin) / halfLength;
        const across = (row - middleY) * cos - (column - middleX) * sin;
        const cover = halfWidth * (1 - along * along) - Math.abs(across) + 0.5;
        if (cover > 0 && Math.abs(along) < 1)
          this.blend(column, row, colour, Math.min(cover, 1), across > 0 ? 1 : 0.86);
      }
    }
  }

  /** A soft elliptical stain, `strength` opaque in its middle. */
  stain(x: number, y: number, radiusX: number, radiusY: number, colour: Colour, strength: number): void {
    const { size } = this;
    for (let row = Math.floor(size * (y - radiusY)); row <= size * (y + radiusY); row++) {
      for (let column = Math.floor(size * (x - radiusX)); column <= size * (x + radiusX); column++) {
        const inside = 1 - (((column + 0.5) / size - x) / radiusX) ** 2 - (((row + 0.5) / size - y) / radiusY) ** 2;
        if (inside > 0) this.blend(column, row, colour, strength * inside * inside, 1);
      }
    }
  }

  toTexture(scene: Scene, name: string, repeats: boolean): RawTexture {
    const { size, pixels } = this;
    const texture = RawTexture.CreateRGBATexture(new Uint8Array(pixels.buffer), size, size, scene, true, false);
    texture.name = name;
    texture.wrapU = texture.wrapV = repeats ? Constants.TEXTURE_WRAP_ADDRESSMODE : Constants.TEXTURE_CLAMP_ADDRESSMODE;
    return texture;
  }

  private blend(column: number, row: number, colour: Colour, opacity: number, light: number): void {
    const { pixels, size } = this;
    const at = 4 * ((row & (size - 1)) * size + (column & (size - 1)));
    for (let i = 0; i < 3; i++) pixels[at + i] += (255 * light * colour[i] - pixels[at + i]) * opacity;
    pixels[at + 3] += (255 - pixels[at + 3]) * opacity;
  }
}
