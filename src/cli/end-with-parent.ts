import { Worker } from 'node:worker_threads';

const WATCHER = `
  const { workerData: parent } = require('node:worker_threads');
  const end = () => process.kill(process.pid, 'SIGKILL');
  setInterval(() => {
    try {
      process.kill(parent, 0);
      if (process.ppid !== parent) end();
    } catch {
      end();
    }
  }, 1000);`;

/** Leaves no orphan when the parent is killed. It watches from a thread, since this one may be in an endless loop. */
export function endWithParent(): void {
  process.on('disconnect', () => process.exit());
  new Worker(WATCHER, { eval: true, workerData: process.ppid, execArgv: [] }).unref();
}
