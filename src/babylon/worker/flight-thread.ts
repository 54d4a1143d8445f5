// The two places where a simulation can run. The script-tag build has its own version of this module.
import type { FlightService } from './flight-service.js';

export function startFlightWorker(): Worker {
  // Bundlers find the worker by this exact form.
  return new Worker(new URL('./flight-worker.js', import.meta.url), { type: 'module' });
}

export const loadFlightService = async (): Promise<typeof FlightService> =>
  (await import('./flight-service.js')).FlightService;
