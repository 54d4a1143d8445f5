import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A path in one of the installs that install.ts made. */
export const installed = (...path: string[]) => join(process.env.PACKAGE_FOLDER!, ...path);

/** Resolves to the standard output of a command that succeeds. */
export function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    const shell = process.platform === 'win32';
    execFile(command, args, { cwd, shell, maxBuffer: 1e8 }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}

/** Runs a Node script that prints a loopback address, for as long as `use` takes. */
export async function withServer(cwd: string, args: string[], use: (url: string) => Promise<unknown>) {
  const server = spawn(process.execPath, args, { cwd, stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(server, 'exit');
  try {
    const url = await new Promise<string>((resolve, reject) => {
      let output = '';
      server.stdout.on('data', (chunk) => {
        const found = stripVTControlCharacters((output += chunk)).match(/http:\/\/127\.0\.0\.1:\d+\//);
        if (found) resolve(found[0]);
      });
      ended.then(() => reject(new Error(`${args.join(' ')} ended:\n${output}`)));
    });
    await use(url);
  } finally {
    server.kill();
    await ended;
  }
}
