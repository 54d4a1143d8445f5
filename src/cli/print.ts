/** A line on standard output. `console` goes to standard error once a user's module is loaded. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}
