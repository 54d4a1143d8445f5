// 0.1.0/stored was written or accepted by release 0.1.0, and 0.1.0/programs ran on it. Never edit them to pass a test.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const STORED = fileURLToPath(new URL('0.1.0/stored/', import.meta.url));
export const stored = (file) => readFileSync(STORED + file, 'utf8');
export const storedJson = (file) => JSON.parse(stored(file));
