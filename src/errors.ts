export type ErrorCode =
  /** A setting is missing, unknown or wrong. */
  | 'HOISTWAY_BAD_SETTING'
  /** The settings file cannot be read or parsed. */
  | 'HOISTWAY_BAD_FILE'
  /** A port cannot be opened. */
  | 'HOISTWAY_CANNOT_LISTEN'
  /** A page cannot be fetched, or is no page. */
  | 'HOISTWAY_CANNOT_CHECK'
  /** The admin port does not answer, or refuses a purge. */
  | 'HOISTWAY_PURGE_FAILED'
  /** The admin port does not answer, or does not give its status. */
  | 'HOISTWAY_STATUS_FAILED'
  /** The browser or its driver is missing, or does not start. */
  | 'HOISTWAY_NO_BROWSER';

/** A fault that the operator can mend. Its message is one line, shown without a stack. */
export class HoistwayError extends Error {
  override readonly name = 'HoistwayError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message.replace(/[\r\n]+/g, ' '), options);
    this.code = code;
  }
}

export function badSetting(message: string): HoistwayError {
  return new HoistwayError('HOISTWAY_BAD_SETTING', message);
}

/** `place` names the file, and the place in it where that is known. */
export function fileFault(place: string, message: string, cause?: unknown): HoistwayError {
  return new HoistwayError('HOISTWAY_BAD_FILE', `${place}: ${message}`, { cause });
}
