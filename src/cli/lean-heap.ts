import { setFlagsFromString } from 'node:v8';

/** On a machine with much memory, V8 lets the heap grow to four times what it holds before it collects. */
export const keepHeapLean = (): void => setFlagsFromString('--heap-growing-percent=30');
