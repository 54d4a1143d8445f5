// flight-thread.ts for a classic script, which finds the library's modules beside itself.
import type { FlightService } from './flight-service.js';
import { workerAt } from './worker-at.js';

const scriptUrl = (document.currentScript as HTMLScriptElement | null)?.src || location.href;
const beside = (file: string): string => new URL(file, scriptUrl).href;

export const startFlightWorker = (): Worker => workerAt(beside('flight-worker.js'));

export const shippedHavokUrl = (): string => beside('HavokPhysics.wasm');

export const loadFlightService = async (): Promise<typeof FlightService> =>
  (await import(/* @vite-ignore */ beside('flight-service.js'))).FlightService;
