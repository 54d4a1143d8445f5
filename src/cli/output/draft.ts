import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../world/input-error.js';
import { fileError } from '../files.js';
import { isOfKind, type Kind } from './kinds.js';

export type Part = string | Uint8Array;
/** A file's contents, whole or in parts. */
export type Contents = Part | Iterable<Part>;

/** Texts are gathered to this length before they are written. */
const BATCH = 1 << 16;

let drafts = 0;
const draftIn = (folder: string, path: string): string =>
  join(folder, `.${basename(path).slice(0, 50)}.${process.pid}.${drafts++}.tmp`);

export const partsOf = (contents: Contents): Iterable<Part> =>
  typeof contents !== 'object' || contents instanceof Uint8Array ? [contents] : contents;

function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(path, 'write', error);
  }
}

/** Where a path's file is or will be. Undefined for a pipe or a device, which cannot be replaced, only written to. */
function targetOf(path: string): string | undefined {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory() || /(^|[/\\])$/.test(path))
    throw new InputError(`${path}: cannot write it: it is a folder, not a file`);
  if (!existing) return resolve(path);
  fs.accessSync(path, fs.constants.W_OK);
  return existing.isFile() ? fs.realpathSync(path) : undefined;
}

/** Tries the nearest folder that is there, and leaves nothing behind. */
export function assertWritable(path: string): void {
  writing(path, () => {
    const target = targetOf(path);
    if (!target) return;
    let [folder, name] = [dirname(target), target];
    while (!fs.existsSync(folder)) [folder, name] = [dirname(folder), folder];
    fs.statSync(join(folder, basename(target)), { throwIfNoEntry: false });
    const trial = draftIn(folder, name);
    try {
      fs.writeFileSync(trial, '\n');
    } finally {
      fs.rmSync(trial, { force: true });
    }
  });
}

/** A file that takes its path only once it is whole. Missing folders are made. */
export class Draft {
  private readonly target: string | undefined;
  private readonly file: string;
  private descriptor: number | undefined;
  private pending = '';

  /** With `kind`, a file of another kind that is in the way is kept under a new name. */
  constructor(
    private readonly path: string,
    private readonly kind?: Kind,
  ) {
    const target = (this.target = writing(path, () => targetOf(path)));
    this.file = target ? draftIn(dirname(target), target) : path;
    writing(path, () => {
      if (target) fs.mkdirSync(dirname(target), { recursive: true });
      this.descriptor = fs.openSync(this.file, 'w', fs.statSync(path, { throwIfNoEntry: false })?.mode);
    });
  }

  write(part: Part): void {
    if (typeof part === 'string' && (this.pending += part).length < BATCH) return;
    writing(this.path, () => {
      fs.writeFileSync(this.descriptor!, this.pending);
      this.pending = '';
      if (typeof part !== 'string') fs.writeFileSync(this.descriptor!, part);
    });
  }

  /** After the last part. A full disk shows here at the latest. */
  finish(): void {
    this.write(new Uint8Array(0));
    writing(this.path, () => this.close());
  }

  publish(): void {
    const { path, target, kind } = this;
    if (!target) return;
    writing(path, () => {
      if (kind && fs.existsSync(target) && !isOfKind(target, kind)) {
        let kept = `${target}.bak`;
        for (let number = 2; fs.existsSync(kept); number++) kept = `${target}.bak${number}`;
        fs.renameSync(target, kept);
        console.error(`warning: ${path} was a file of another kind; it is kept as ${kept}`);
      }
      fs.renameSync(this.file, target);
    });
  }

  /** Does nothing once it is published. */
  discard(): void {
    this.close();
    if (this.target) fs.rmSync(this.file, { force: true });
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
