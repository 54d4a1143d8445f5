// zod collects an issue for every bad entry of a list, so a few kB that unpack to millions of them would exhaust the
// memory. Long lists are therefore checked an entry at a time, before the whole.
import * as z from 'zod';

/** Lists of this length, nested as deep as our schemas have them, cannot hold many issues. */
const SHORT = 16;

/** Throws for a value that does not fit. */
type Refuse = (schema: z.ZodType, value: unknown, path: PropertyKey[]) => unknown;

type Definition = z.core.$ZodTypes['_zod']['def'];

/** Of the schema that looks inside a value, behind defaults, pipes and choices. */
function innerOf(schema: z.core.$ZodType | undefined, value: object): Definition | undefined {
  const def = (schema as z.ZodType | undefined)?.def as Definition | undefined;
  if (def && 'innerType' in def) return innerOf(def.innerType, value);
  if (def?.type === 'pipe') return innerOf(def.in, value);
  if (def?.type !== 'union') return def;
  const { discriminator: key } = def as Partial<z.core.$ZodDiscriminatedUnionDef>;
  const fits = (option: z.core.$ZodType): boolean =>
    key === undefined
      ? option instanceof z.ZodArray && Array.isArray(value)
      : option instanceof z.ZodObject &&
        option.shape[key] instanceof z.ZodLiteral &&
        option.shape[key].values.has((value as Record<string, string>)[key]);
  return innerOf(def.options.find(fits), value);
}

export function checkLongLists(
  schema: z.core.$ZodType,
  value: unknown,
  refuse: Refuse,
  path: PropertyKey[] = [],
): void {
  if (typeof value !== 'object' || value === null) return;
  const def = innerOf(schema, value);
  const look = (part: z.core.$ZodType, key: string | number, isOneOfMany: boolean): void => {
    const entry = (value as Record<PropertyKey, unknown>)[key];
    path.push(key);
    checkLongLists(part, entry, refuse, path);
    if (isOneOfMany && !z.validate(part, entry)) refuse(part as z.ZodType, entry, path);
    path.pop();
  };
  if (def?.type === 'array' && Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) look(def.element, i, value.length > SHORT);
  } else if (def?.type === 'record' && !Array.isArray(value)) {
    const keys = Object.keys(value);
    for (const key of keys) look(def.valueType, key, keys.length > SHORT);
  } else if (def?.type === 'tuple' && Array.isArray(value)) def.items.forEach((item, i) => look(item, i, false));
  else if (def?.type === 'object') for (const key in def.shape) look(def.shape[key], key, false);
}
