// Writes levels/level.schema.json from the schema that validates levels: npm run schema
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { writeAtomically } from '../src/cli/output/write.js';
import { LEVELS_FOLDER } from '../src/cli/level-options.js';
import { levelJsonSchema } from '../src/world/input/json-schema.js';

const filepath = join(LEVELS_FOLDER, 'level.schema.json');
const style = { ...(await resolveConfig(filepath)), filepath };
writeAtomically(filepath, await format(JSON.stringify(levelJsonSchema()), style));
