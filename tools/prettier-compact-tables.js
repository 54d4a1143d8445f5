// A Prettier plugin that leaves the cells of Markdown tables unpadded: padding makes every row as wide as the widest.
// Prettier's own way, `proseWrap: never`, would also join each paragraph into one line.
import { builders } from 'prettier/doc';
import * as markdown from 'prettier/plugins/markdown';

const { mdast } = markdown.printers;
const RULES = { left: ':--', center: ':-:', right: '--:' };
const line = (cells) => ['| ', builders.join(' | ', cells), ' |'];

function print(path, options, printChild) {
  if (path.node.type !== 'table') return mdast.print(path, options, printChild);
  const [head, ...body] = path.map(() => line(path.map(printChild, 'children')), 'children');
  const rule = line(path.node.align.map((side) => RULES[side] ?? '---'));
  return builders.join(builders.hardline, [head, rule, ...body]);
}

export const parsers = { markdown: markdown.parsers.markdown };
export const printers = { mdast: { ...mdast, print } };
