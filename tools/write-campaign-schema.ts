// Writes levels/campaign.schema.json from the schema that validates campaigns: npm run schema
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { writeAtomically } from '../src/cli/output/write.js';
import { LEVELS_FOLDER } from '../src/cli/level-options.js';
import { campaignJsonSchema } from '../src/stress/campaign/campaign-schema.js';

const filepath = join(LEVELS_FOLDER, 'campaign.schema.json');
const style = { ...(await resolveConfig(filepath)), filepath };
writeAtomically(filepath, await format(JSON.stringify(campaignJsonSchema()), style));
