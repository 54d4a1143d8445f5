import type { FieldBackend } from '../../field/backend.js';

/** Where the distance field is computed. `auto` is gpu.js on a hardware GPU that passes a timed trial, and otherwise the CPU. */
export const FIELD_CHOICES = { auto: 'Automatic', gpu: 'gpu.js', cpu: 'CPU' };
export type FieldChoice = keyof typeof FIELD_CHOICES;

/** What computes it now, and why. */
export interface FieldStatus {
  backend: FieldBackend['name'];
  reason: string;
}
