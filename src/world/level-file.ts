/** What a level file holds, with or without the keys that have defaults. It is checked before it is used. */
export type LevelFile = Record<string, unknown>;
