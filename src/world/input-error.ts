/** Bad input. The message names the file, field and cause, and is shown to the user as it is. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
