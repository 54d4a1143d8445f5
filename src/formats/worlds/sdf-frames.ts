// SDFormat's poses: each is relative to its parent, or to a frame that it names.
import { cos, sin } from '../../math/portable.js';
import { InputError } from '../../world/input-error.js';
import { quoted } from '../../world/text.js';
import { compose, product, type Placement } from '../../world/mesh/placement.js';
import { attributeOf, childOf, childrenOf, isTrue, numbersOf, textOf, type Xml } from './xml.js';

const FRAME_TAGS = ['model', 'link', 'joint', 'frame', 'include'];
/** A longer chain of frames is taken for a loop. */
const LONGEST_CHAIN = 500;

export const nameOf = (element: Xml): string => attributeOf(element, 'name') || textOf(element, 'name');

/** An element's <pose> as it is written. Roll, pitch and yaw turn about the fixed x, y and z, in that order. */
export function ownPose(element: Xml, owner: string): Placement {
  const pose = childOf(element, 'pose');
  if (attributeOf(pose, 'rotation_format') === 'quat_xyzw') {
    const numbers = numbersOf(element, 'pose', [0, 0, 0, 0, 0, 0, 1], owner);
    const turn = numbers.splice(3);
    const size = Math.sqrt(turn.reduce((sum, part) => sum + part * part, 0)) || 1;
    return compose(
      numbers,
      turn.map((part) => part / size),
    );
  }
  const numbers = numbersOf(element, 'pose', [0, 0, 0, 0, 0, 0], owner);
  const half = isTrue(attributeOf(pose, 'degrees')) ? Math.PI / 360 : 0.5;
  const turnAbout = (axis: number): Placement => {
    const angle = half * numbers[3 + axis];
    return compose(undefined, [0, 0, 0, cos(angle)].with(axis, sin(angle)));
  };
  return [2, 1, 0].map(turnAbout).reduce(product, compose(numbers.slice(0, 3)));
}

/** A frame that lies in an included model, whose file is not read. */
export class UnknownFrame extends InputError {}

/** The world or a model, in which frames have names. */
export class Scope {
  private readonly frames = new Map<string, { tag: string; element: Xml }>();
  private readonly inner = new Map<Xml, Scope>();
  private readonly poses = new Map<Xml, Placement>();

  /** `path` is the names of the models down to this one, with "::" between them. */
  constructor(
    readonly element: Xml,
    private readonly outer?: Scope,
    readonly path = '',
  ) {
    for (const tag of FRAME_TAGS) {
      for (const child of childrenOf(element, tag)) this.frames.set(nameOf(child), { tag, element: child });
    }
  }

  pathTo(element: Xml): string {
    return (this.path && `${this.path}::`) + nameOf(element);
  }

  scopeOf(model: Xml): Scope {
    if (!this.inner.has(model)) this.inner.set(model, new Scope(model, this, this.pathTo(model)));
    return this.inner.get(model)!;
  }

  /** Where an element of this scope is in the world. `parent` names the frame that its pose is in by default. */
  poseOf(element: Xml, parent = '', chain = 0): Placement {
    const owner = this.pathTo(element);
    if (chain > LONGEST_CHAIN) throw new InputError(`${quoted(owner)}: its pose is relative to itself`);
    if (!this.poses.has(element)) {
      const base = this.frame(frameNamedBy(element) || parent, owner, chain + 1);
      this.poses.set(element, product(base, ownPose(element, owner)));
    }
    return this.poses.get(element)!;
  }

  private frame(name: string, owner: string, chain: number): Placement {
    if (name === '' || name === '__model__') return this.outer?.poseOf(this.element, '', chain) ?? compose();
    if (name === 'world') return compose();
    const [first, ...rest] = this.frames.has(name) ? [name] : name.split('::');
    const { tag, element } = this.frames.get(first) ?? {};
    if (tag === 'model' && rest.length > 0) return this.scopeOf(element!).frame(rest.join('::'), owner, chain);
    if (element && rest.length === 0) {
      return this.poseOf(
        element,
        tag === 'joint' ? textOf(element, 'child') : attributeOf(element, 'attached_to'),
        chain,
      );
    }
    const Failure = childrenOf(this.element, 'include').length > 0 ? UnknownFrame : InputError;
    throw new Failure(`${quoted(owner)}: its pose is relative to ${quoted(name)}, which is not in the file`);
  }
}

export const frameNamedBy = (element: Xml): string => attributeOf(childOf(element, 'pose'), 'relative_to');
