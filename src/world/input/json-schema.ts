import * as z from 'zod';
import { levelSchema } from './level-schema.js';

/** The level format as a JSON Schema, for completion and checking in editors. Draft 7 is what most of them read. */
export function levelJsonSchema(): object {
  return {
    title: 'std-trees level, version 1',
    ...z.toJSONSchema(levelSchema, { io: 'input', target: 'draft-7' }),
    anyOf: [{ required: ['start', 'goals'] }, { required: ['drones'] }, { required: ['swarm'] }],
  };
}
