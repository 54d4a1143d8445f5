import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

test('the snippets in docs/plugin.md are examples, which the package tests run', () => {
  const snippets = [...readFileSync('docs/plugin.md', 'utf8').matchAll(/^```js\r?\n([^]*?)^```/gm)].map(
    ([, code]) => code,
  );
  const examples = ['own-scene/main.js', 'headless-flight.js', 'plan-only.js', 'keep-away.mjs'];
  expect(snippets).toEqual(examples.map((name) => readFileSync(`examples/${name}`, 'utf8')));
});
