/** A process cannot start for a reason that its operator can mend. The message is all that is printed. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}
