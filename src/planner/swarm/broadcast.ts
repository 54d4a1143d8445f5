import type { Piece } from '../../math/trajectory.js';
import type { Broadcast } from '../types.js';
import { SampledPath } from './samples.js';

/** The message of a drone that takes no notice of others, or has crashed: it flies these pieces from `sent` on. */
export const plainBroadcast = (from: number, sent: number, radius: number, pieces: readonly Piece[]): Broadcast => ({
  from,
  sent,
  radius,
  claim: new SampledPath(sent, pieces),
});
