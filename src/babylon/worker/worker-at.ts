const importers = new Map<string, string>();

/** A worker must come from the page's origin, but it may import from a CDN. */
export function workerAt(url: string): Worker {
  if (new URL(url).origin === location.origin) return new Worker(url, { type: 'module' });
  const source = new Blob([`import ${JSON.stringify(url)};`], { type: 'text/javascript' });
  if (!importers.has(url)) importers.set(url, URL.createObjectURL(source));
  return new Worker(importers.get(url)!, { type: 'module' });
}
