// Where the simulation's files are. The script-tag build has its own version of this module.
import { shippedHavokUrl, unbundledFolder } from '../../sim/physics/havok-url.js';
import type { FlightService } from './flight-service.js';
import { workerAt } from './worker-at.js';

export function startFlightWorker(): Worker {
  const folder = unbundledFolder();
  if (folder) return workerAt(`${folder}flight-worker.js`);
  // Bundlers find the worker by this exact form.
  return new Worker(new URL('./flight-worker.js', import.meta.url), { type: 'module' });
}

export const loadFlightService = async (): Promise<typeof FlightService> =>
  (await import('./flight-service.js')).FlightService;

export { shippedHavokUrl };
