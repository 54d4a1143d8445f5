import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { digestOf } from '../../stress/campaign/resolve-campaign.js';
import { InputError } from '../../world/input-error.js';
import { writeAtomically } from '../output/write.js';

const TOUCH_PERIOD_MS = 5000;
/** A lock that nobody has touched for this long is a dead run's, on whichever machine. */
const STALE_MS = 60_000;
const ATTEMPTS = 4;
const HOST = digestOf(hostname());
const LOCK_NAME = /^\.lock-([0-9a-f]+)-(\d+)$/;

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A killed process that nobody has reaped, as is common in containers, still takes signals.
    return process.platform !== 'linux' || !/\) Z [^)]*$/.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Describes another live run in the folder, and clears away the locks of dead ones. */
function otherRun(folder: string, own: string): string | undefined {
  for (const name of fs.readdirSync(folder)) {
    const [, host, pid] = LOCK_NAME.exec(name) ?? [];
    if (host === undefined || name === own) continue;
    const touched = fs.statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - touched < STALE_MS) {
      if (host !== HOST) return 'on another machine; if it was killed, wait a minute';
      if (isRunning(Number(pid))) return `process ${pid}`;
    }
    fs.rmSync(join(folder, name), { force: true });
  }
  return undefined;
}

/**
 * Takes a folder for this process alone, until the function it returns is called. Each run leaves its own mark and
 * then looks for others', so two can never both go on, and a killed run's lock needs no taking over.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  const own = `.lock-${HOST}-${process.pid}`;
  const path = join(folder, own);
  for (let attempt = 1; ; attempt++) {
    writeAtomically(path, '');
    const other = otherRun(folder, own);
    if (other === undefined) break;
    fs.rmSync(path, { force: true });
    if (attempt === ATTEMPTS) throw new InputError(`${folder}: another run is writing to this folder (${other})`);
    await sleep(20 + 100 * Math.random());
  }
  const timer = setInterval(() => fs.utimes(path, new Date(), new Date(), () => {}), TOUCH_PERIOD_MS).unref();
  return () => {
    clearInterval(timer);
    fs.rmSync(path, { force: true });
  };
}
