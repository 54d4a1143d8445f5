import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The package's root. This file lies two folders below it, both as source and once built. */
export const PACKAGE_FOLDER = join(fileURLToPath(import.meta.url), '../../..');
