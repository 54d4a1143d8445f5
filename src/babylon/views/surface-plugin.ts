import { MaterialPluginBase } from '@babylonjs/core/Materials/materialPluginBase.js';
import type { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js';
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js';
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js';
import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js';
import patterns from '../../../shaders/world-patterns.glsl?raw';
import placing from '../../../shaders/world-placing.glsl?raw';
import shading from '../../../shaders/world-shading.glsl?raw';

/** What all of a world's materials are told, in the scene's coordinates. */
export interface SurfaceState {
  noise: BaseTexture | undefined;
  focus: Vector3 | undefined;
  /** Nothing above this y is drawn. */
  ceiling: number;
  unitsPerMetre: number;
}

export type SurfaceKind = 'solid' | 'upright' | 'foliage' | 'ground';

/** Gives a standard material bark and stone, and takes away what hides the drone. */
export class SurfacePlugin extends MaterialPluginBase {
  constructor(
    material: StandardMaterial,
    private readonly state: SurfaceState,
    kind: SurfaceKind,
  ) {
    // Babylon asks for the code before a subclass has its fields, so all kinds are in it and a define picks one.
    super(material, `StdTrees-${kind}`, 200, { [`SURFACE_${kind.toUpperCase()}`]: true }, true, true);
    this.doNotSerialize = true;
  }

  override getClassName(): string {
    return 'StdTreesSurfacePlugin';
  }

  override getSamplers(samplers: string[]): void {
    samplers.push('surfaceNoise');
  }

  override getUniforms(): ReturnType<MaterialPluginBase['getUniforms']> {
    const names = ['surfaceFocus', 'surfaceView'];
    const declared = names.map((name) => `uniform vec4 ${name};`).join('\n');
    return { ubo: names.map((name) => ({ name, size: 4, type: 'vec4' })), vertex: declared, fragment: declared };
  }

  override bindForSubMesh(uniforms: UniformBuffer): void {
    const { noise, focus, ceiling, unitsPerMetre } = this.state;
    uniforms.updateFloat4('surfaceFocus', focus?.x ?? 0, focus?.y ?? 0, focus?.z ?? 0, focus ? 1 : 0);
    uniforms.updateFloat4('surfaceView', 1 / unitsPerMetre, Math.min(ceiling, 1e30), 0, 0);
    uniforms.setTexture('surfaceNoise', noise ?? null);
  }

  override getCustomCode(stage: string): Record<string, string> {
    if (stage === 'vertex') {
      return { CUSTOM_VERTEX_DEFINITIONS: 'varying vec3 vSurface;', CUSTOM_VERTEX_UPDATE_WORLDPOS: placing };
    }
    return { CUSTOM_FRAGMENT_DEFINITIONS: patterns, CUSTOM_FRAGMENT_UPDATE_DIFFUSE: shading };
  }
}
