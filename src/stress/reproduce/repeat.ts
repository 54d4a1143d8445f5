import type { Level } from '../../world/level.js';
import type { Campaign } from '../campaign/campaign.js';
import { encodeFlight, encodeLevel, MAX_PACKED_LEVEL } from '../../formats/link.js';
import type { Flown } from '../results/results.js';
import { MODULE_FLAGS, MODULE_KEYS, toOverrides, type Settings } from '../campaign/settings.js';

export type ModulePaths = Partial<Record<(typeof MODULE_FLAGS)[keyof typeof MODULE_FLAGS], string>> & {
  term?: string[];
};

/** The files of the user's planner and controller that these settings name, and of the terms. */
export function modulePaths(modules: Campaign['modules'], settings: Settings): ModulePaths {
  const term = modules.filter(({ isTerm }) => isTerm).map(({ path }) => path);
  const paths: ModulePaths = term.length > 0 ? { term } : {};
  for (const key of MODULE_KEYS) {
    const module = modules.find(({ name }) => name === settings[key]);
    if (module) paths[MODULE_FLAGS[key]] = module.path;
  }
  return paths;
}

/** For a POSIX shell. */
export const shellWord = (word: string): string =>
  /^[\w./][\w./=,:+-]*$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** The flags that name these files. */
export const moduleArgs = (paths: ModulePaths): string[] =>
  (['planner', 'controller', 'term'] as const).flatMap((flag) =>
    [paths[flag] ?? []].flat().map((file) => `--${flag} ${shellWord(file)}`),
  );

/** How to see a flight again. */
export interface Repeat {
  /** The arguments that `fly` and `shrink` take for it. */
  args: string;
  /** Its URL is `level + flight`; flights of one level share the first part, which may be long. */
  link?: { level: string; flight: string };
  caveat?: string;
}

export const flyCommand = (repeat: Repeat): string => `npx std-trees fly ${repeat.args}`;

export interface RepeatOptions {
  /** The results folder, as commands should name it. */
  folder: string;
  pageUrl: string;
  /** Reads a level's copy in that folder. */
  readLevel(file: string): Level;
}

export function createRepeater(campaign: Campaign, options: RepeatOptions): (flight: Flown) => Repeat {
  const fragments = new Map<string, string>();
  const fragmentOf = ({ file, shipped }: Campaign['levels'][number]): string => {
    if (!fragments.has(file)) {
      const fragment = encodeLevel(shipped ?? options.readLevel(file));
      fragments.set(file, fragment.includes('&file=') ? encodeLevel({ file }) : fragment);
    }
    return fragments.get(file)!;
  };

  return ({ level, seed, settings, hash, caseIndex }) => {
    const entry = campaign.levels.find(({ name }) => name === level)!;
    const path = `${options.folder.replace(/^-/, './-').replace(/[/\\]+$/, '')}/levels/${entry.file}`;
    const set = toOverrides(settings);
    const modules = moduleArgs(modulePaths(campaign.modules, settings));
    const args = [
      shellWord(entry.shipped ?? path),
      `--seed ${seed}`,
      ...set.map((override) => `--set ${shellWord(override)}`),
      ...modules,
    ].join(' ');
    if (modules.length > 0) {
      return { args, caveat: 'The page does not run your modules: add --record FILE, and drop that file on the page.' };
    }
    const fragment = fragmentOf(entry);
    const link = {
      level: options.pageUrl + fragment,
      flight: encodeFlight({ seed, set, inputs: [], hash, release: campaign.release }),
    };
    if (campaign.cases[caseIndex].wallClock) {
      return {
        args,
        link,
        caveat: 'It was planned against the clock (planner.msPerTick), so it will not repeat exactly.',
      };
    }
    if (!fragment.includes('&file=')) return { args, link };
    return {
      args,
      link,
      caveat: `The level packs to over ${MAX_PACKED_LEVEL / 1000} kB, too much for a link: the page will ask for ${path}.`,
    };
  };
}
