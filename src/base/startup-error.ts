/** A reason not to start that the operator can fix. The command line prints its message and no stack. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
}
