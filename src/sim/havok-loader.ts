import { havokFromBytes, havokFromUrls, type HavokLoader } from './physics/havok.js';

/** Havok from the first of these absolute addresses that has it, in a page, a worker or Node. */
export function havokLoader(urls: readonly string[]): HavokLoader {
  if (!urls[0]?.startsWith('file:') || typeof process === 'undefined') return havokFromUrls(urls);
  // Not an import, which a browser's bundler would try to follow.
  return havokFromBytes(() => process.getBuiltinModule('node:fs').readFileSync(new URL(urls[0])));
}
