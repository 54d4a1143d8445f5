// flight-thread.ts for a classic script, which finds the library's modules beside itself.
import type { FlightService } from './flight-service.js';

const scriptUrl = (document.currentScript as HTMLScriptElement | null)?.src || location.href;
const beside = (file: string): string => new URL(file, scriptUrl).href;
let importer: string | undefined;

export function startFlightWorker(): Worker {
  const url = beside('flight-worker.js');
  if (new URL(url).origin === location.origin) return new Worker(url, { type: 'module' });
  // A worker must come from the page's origin, but it may import from a CDN.
  importer ??= URL.createObjectURL(new Blob([`import ${JSON.stringify(url)};`], { type: 'text/javascript' }));
  return new Worker(importer, { type: 'module' });
}

export const loadFlightService = async (): Promise<typeof FlightService> =>
  (await import(/* @vite-ignore */ beside('flight-service.js'))).FlightService;
