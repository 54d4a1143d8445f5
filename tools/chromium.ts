import { spawnSync } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'];

const ARGS = [
  // WebGL2 in software, the same on every machine.
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
  // Nothing but the page under test uses the network.
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function onPath(names: string[], env: NodeJS.ProcessEnv): string[] {
  const folders = (env.PATH ?? '').split(delimiter).filter(Boolean);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return names.flatMap((name) => folders.map((folder) => join(folder, name + suffix)));
}

function usualPlaces(env: NodeJS.ProcessEnv): string[] {
  if (process.platform === 'darwin') {
    return ['/Applications', join(homedir(), 'Applications')].flatMap((folder) =>
      ['Google Chrome', 'Chromium'].map((name) => join(folder, `${name}.app`, 'Contents', 'MacOS', name)),
    );
  }
  return [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA].flatMap((folder) =>
    folder ? ['Google/Chrome', 'Chromium'].map((name) => join(folder, name, 'Application', 'chrome.exe')) : [],
  );
}

/** `CHROME_PATH`, else PATH, else the usual places on macOS and Windows, else Playwright's own. */
export function findChromium(env = process.env): string | undefined {
  if (env.CHROME_PATH) {
    if (isProgram(env.CHROME_PATH)) return env.CHROME_PATH;
    throw new Error(`CHROME_PATH is ${env.CHROME_PATH}, which is not a program.`);
  }
  return [...onPath(NAMES, env), ...usualPlaces(env), chromium.executablePath()].find(isProgram);
}

function run(program: string, ...args: string[]): boolean {
  console.error(`No Chrome or Chromium was found. Running: ${program} ${args.join(' ')}`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(program, args, { env, stdio: ['ignore', 2, 2] }).status === 0;
}

function install(): string | undefined {
  if (process.getuid?.() === 0 && onPath(['apt-get'], process.env).some(isProgram)) {
    run('apt-get', 'update');
    run('apt-get', 'install', '--yes', '--no-install-recommends', 'chromium', 'fonts-liberation');
    if (findChromium()) return findChromium();
  }
  const playwright = createRequire(import.meta.url).resolve('@playwright/test/cli');
  run(process.execPath, playwright, 'install', '--no-shell', 'chromium');
  return findChromium();
}

/** For Playwright's `launch`. A browser is installed if there is none, and if that fails this throws. */
export function chromiumLaunchOptions(): { executablePath: string; args: string[] } {
  const executablePath = findChromium() ?? install();
  if (!executablePath) {
    throw new Error(
      'The browser tests need Chrome or Chromium, and installing one failed. Install it, or set CHROME_PATH.',
    );
  }
  return { executablePath, args: ARGS };
}
