import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import type { Scene } from '@babylonjs/core/scene.js';
import type { Canvas } from './canvas.js';
import { SurfacePlugin, type SurfaceState } from './surface-plugin.js';
import { bareFloor, forestFloor, gridFloor, leafSpray, needleSpray, solidNoise } from './textures.js';

const PICTURES = { leaves: leafSpray, needles: needleSpray, ground: forestFloor, bare: bareFloor, grid: gridFloor };
/** Pictures are painted once, however many levels are shown. */
const painted = new Map<string, Canvas>();

/** `upright` is for cylinders and boxes, `sheet` for triangles and `solid` for the other shapes. */
export type Surface = keyof typeof PICTURES | 'solid' | 'upright' | 'sheet';

/** A world's materials, each made when first needed. They are standard ones, so the scene's lights and fog apply. */
export class WorldMaterials {
  readonly state: SurfaceState;
  private readonly made = new Map<Surface, StandardMaterial>();

  constructor(
    private readonly scene: Scene,
    unitsPerMetre: number,
  ) {
    // The plugin's shader is GLSL with a 3D texture. WebGL 1 and WebGPU draw plain colours.
    const engine = scene.getEngine();
    const patterned = !engine.isWebGPU && engine._features.support3DTextures && engine.getClassName() !== 'NullEngine';
    this.state = {
      noise: patterned ? solidNoise(scene) : undefined,
      focus: undefined,
      ceiling: Infinity,
      unitsPerMetre,
    };
  }

  get(surface: Surface): StandardMaterial {
    if (!this.made.has(surface)) this.made.set(surface, this.make(surface));
    return this.made.get(surface)!;
  }

  dispose(): void {
    for (const material of this.made.values()) material.dispose(false, true);
    this.state.noise?.dispose();
  }

  private make(surface: Surface): StandardMaterial {
    const material = new StandardMaterial(surface, this.scene);
    const isFoliage = surface === 'leaves' || surface === 'needles';
    const isSolid = surface === 'solid' || surface === 'upright' || surface === 'sheet';
    material.specularColor.set(0, 0, 0);
    material.backFaceCulling = !isFoliage && surface !== 'sheet';
    material.twoSidedLighting = surface === 'sheet';
    if (!isSolid) {
      if (!painted.has(surface)) painted.set(surface, PICTURES[surface]());
      const texture = painted.get(surface)!.toTexture(this.scene, surface, !isFoliage);
      texture.hasAlpha = isFoliage;
      texture.anisotropicFilteringLevel = isFoliage ? 1 : 4;
      material.diffuseTexture = texture;
    }
    if (this.state.noise && surface !== 'grid' && surface !== 'bare') {
      new SurfacePlugin(
        material,
        this.state,
        isFoliage ? 'foliage' : !isSolid ? 'ground' : surface === 'sheet' ? 'solid' : surface,
      );
    }
    return material;
  }
}
