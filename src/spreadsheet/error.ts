export type FileFault = 'format' | 'encoding' | 'empty' | 'header' | 'quote' | 'too_many_rows' | 'too_large';

/** The file as a whole cannot be read. The message names the cause and the fix, for the person who saved it. */
export class SpreadsheetError extends Error {
  override readonly name = 'SpreadsheetError';
  readonly reason: FileFault;

  constructor(reason: FileFault, message: string, options?: ErrorOptions) {
    super(message, options);
    this.reason = reason;
  }
}
