// SDFormat's poses: each is relative to its parent, or to a frame that it names.
import { cos, sin } from '../../math/portable.js';
import { InputError } from '../../world/input-error.js';
import { quoted } from '../../world/text.js';
import { compose, inverse, product, type Placement } from '../../world/mesh/placement.js';
import { attributeOf, childOf, childrenOf, isTrue, numbersOf, textOf, type Xml } from '../xml.js';

const FRAME_TAGS = ['model', 'link', 'joint', 'frame'];
/** A longer chain of frames is taken for a loop. */
const LONGEST_CHAIN = 500;

/** Keys that reading adds to a model: the folder of its file, and whether its frames count as its parent's. */
export const [FOLDER, MERGED] = ['#folder', '#merged'];

export const nameOf = (element: Xml): string => attributeOf(element, 'name') || textOf(element, 'name');

/** An element's <pose> as it is written. Roll, pitch and yaw turn about the fixed x, y and z, in that order. */
function ownPose(element: Xml, owner: string): Placement {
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

/** A frame that may lie in an included model whose file was not read. */
export class UnknownFrame extends InputError {}

/** By tag and name. SDFormat 1.12 renamed <model> and <link> in a state. */
const savedParts = (saved: Xml | undefined, tag: string): Map<string, Xml> =>
  new Map([...childrenOf(saved, tag), ...childrenOf(saved, `${tag}_state`)].map((part) => [nameOf(part), part]));

/** By model: where its own frame is, from its placement frame. */
const fromPlacementFrame = new WeakMap<Xml, Placement>();

/** The world or a model, in which frames have names. */
export class Scope {
  private readonly frames = new Map<string, { tag: string; element: Xml }>();
  private readonly inner = new Map<Xml, Scope>();
  private readonly poses = new Map<Xml, Placement>();
  private readonly savedModels: Map<string, Xml>;

  /**
   * `saved` is its part of the world's <state>, whose poses are in the world's frame and overrule its own. `ignored`
   * collects the frames that were passed over. `path` is the names of the models down to this one, joined by "::".
   */
  constructor(
    readonly element: Xml,
    readonly saved: Xml | undefined,
    private readonly ignored: Set<string>,
    private readonly outer?: Scope,
    readonly path = '',
  ) {
    this.savedModels = savedParts(saved, 'model');
    const savedLinks = savedParts(saved, 'link');
    for (const tag of FRAME_TAGS) {
      for (const child of childrenOf(element, tag)) {
        const name = nameOf(child);
        this.frames.set(name, { tag, element: child });
        const state = tag === 'model' ? this.savedModels.get(name) : tag === 'link' ? savedLinks.get(name) : undefined;
        if (childOf(state, 'pose')) this.poses.set(child, ownPose(state!, this.pathTo(child)));
      }
    }
  }

  pathTo(element: Xml): string {
    return (this.path && `${this.path}::`) + nameOf(element);
  }

  scopeOf(model: Xml): Scope {
    if (!this.inner.has(model)) {
      this.inner.set(
        model,
        new Scope(model, this.savedModels.get(nameOf(model)), this.ignored, this, this.pathTo(model)),
      );
    }
    return this.inner.get(model)!;
  }

  /** Where a link's collision is in the world. */
  poseOnLink(collision: Xml, link: Xml, owner: string): Placement {
    const named = this.frameNamedBy(collision);
    const base = named === '' || named === nameOf(link) ? this.poseOf(link, '', 0) : this.frame(named, owner, 0);
    return product(base, ownPose(collision, owner));
  }

  /** Where an element of this scope is in the world. `parent` names the frame that its pose is in by default. */
  private poseOf(element: Xml, parent: string, chain: number): Placement {
    const owner = this.pathTo(element);
    if (chain > LONGEST_CHAIN) throw new InputError(`${quoted(owner)}: its pose is relative to itself`);
    if (!this.poses.has(element)) {
      const pose = product(this.frame(this.frameNamedBy(element) || parent, owner, chain + 1), ownPose(element, owner));
      const placedBy = attributeOf(element, 'placement_frame');
      if (placedBy && !fromPlacementFrame.has(element)) {
        const alone = new Scope(element, undefined, this.ignored, undefined, owner);
        fromPlacementFrame.set(element, inverse(alone.frame(placedBy, owner, chain + 1)));
      }
      this.poses.set(element, placedBy ? product(pose, fromPlacementFrame.get(element)!) : pose);
    }
    return this.poses.get(element)!;
  }

  /** Before SDFormat 1.7 the attribute was `frame`, which Gazebo did not check: old worlds have any name there. */
  private frameNamedBy(element: Xml): string {
    const [name, oldName] = ['relative_to', 'frame'].map((key) => attributeOf(childOf(element, 'pose'), key));
    if (name || !oldName) return name;
    if (oldName === 'world' || (oldName !== nameOf(element) && this.holderOf(oldName))) return oldName;
    if (oldName !== nameOf(this.element)) this.ignored.add(quoted(oldName));
    return '';
  }

  /** This scope or a model within it that has a frame, and the frame's name there. */
  private holderOf(name: string): [Scope, string] | undefined {
    if (name === '__model__' || this.frames.has(name)) return [this, name];
    const [first, ...rest] = name.split('::');
    const { tag, element } = this.frames.get(first) ?? {};
    if (tag === 'model') return this.scopeOf(element!).holderOf(rest.join('::'));
    const merged = childrenOf(this.element, 'model').filter((model) => model[MERGED]);
    return merged.map((model) => this.scopeOf(model).holderOf(name)).find(Boolean);
  }

  private frame(name: string, owner: string, chain: number): Placement {
    if (name === '' || name === '__model__') return this.outer?.poseOf(this.element, '', chain) ?? compose();
    if (name === 'world') return compose();
    const [holder, ownName] = this.holderOf(name) ?? [];
    if (holder && holder !== this) return holder.frame(ownName!, owner, chain);
    if (holder) {
      const { tag, element } = this.frames.get(name)!;
      return this.poseOf(
        element,
        tag === 'joint' ? textOf(element, 'child') : attributeOf(element, 'attached_to'),
        chain,
      );
    }
    const within = this.frames.get(name.split('::')[0])?.element;
    const hasUnread = [this.element, within].some((element) => childOf(element, 'include'));
    const cause = `its pose is relative to ${quoted(name)}, which is not in the file`;
    throw new (hasUnread ? UnknownFrame : InputError)(`${quoted(owner)}: ${cause}`);
  }
}
