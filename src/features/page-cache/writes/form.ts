/** Reads the little that matters from a form as it streams past. Nothing else of it is kept. */
import type { Readable } from 'node:stream';

export interface Form {
  /** The field that picks a handler in `admin-ajax.php`. */
  action?: string;
  /** One of the calls that Elementor sends together is for saving. */
  saves?: boolean;
  /** The method of an XML-RPC request. */
  call?: string;
}

const actionField = /(?:&action=|name="action"\r\n\r\n)([\w%./-]{1,100})(?=[&\r])/g;
const savingCall = /(?:"|%22)action(?:":"|%22%3A%22)\w*(?:save|update|delete|import)/i;
const overlap = 200;

/** What it returns is filled in by the time that the body has ended. */
export function watchForm(body: Readable): Form {
  const form: Form = {};
  let tail = '&';
  function read(more: string): void {
    const text = tail + more;
    for (const [, action] of text.matchAll(actionField)) form.action = action;
    form.saves ||= savingCall.test(text);
    form.call ??= /<methodName>\s*([\w.]{1,60})\s*</.exec(text)?.[1];
    tail = text.slice(-overlap);
  }
  // It flows once it is piped to the origin.
  body.on('data', (chunk: Buffer) => read(chunk.toString('latin1'))).pause();
  body.once('end', () => read('&'));
  return form;
}
