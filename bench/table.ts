/** Prints a Markdown table, with figures to the right. */
export function printTable(title: string, headings: string[], rows: string[][]): void {
  console.log(`\n${title}\n`);
  for (const cells of [headings, headings.map((_, i) => (i === 0 ? '---' : '--:')), ...rows])
    console.log(`| ${cells.join(' | ')} |`);
}
