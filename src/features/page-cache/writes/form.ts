/** Reads the little that matters from a request's body as it streams past. Nothing else of it is kept. */
import type { Readable } from 'node:stream';

export interface Form {
  /** The field that picks a handler in `admin-ajax.php`. */
  action?: string;
  /** One of the calls that Elementor or XML-RPC sends together is for saving. */
  saves?: boolean;
  /** It only keeps a draft, or Jetpack only reads. */
  isIdle?: boolean;
  /** The ids that may be those of posts. */
  posts: Set<number>;
}

const field = /(?:&(\w{1,20})=|name="(\w{1,20})"\r\n\r\n)([\w%./-]{1,100})(?=[&\r])/g;
const postField = /^(?:(?:editor_)?post_id|product_id|post|id)$/i;
const savingCall = /(?:"|%22)action(?:":"|%22%3A%22)\w*(?:save|update|delete|import)/i;
const idleCall = /(?:"|%22)status(?:":"|%22%3A%22)autosave|<string>GET</;
const xmlCall =
  /(?:<methodName>|>methodName<\/name>\s*<value>\s*(?:<string>)?)\s*([\w.]{1,60})\s*</g;
const readingCall = /^(?:system|demo|pingback)\.|\.(?:get|supported|suggest|test|verify)/;
const xmlNumber = /<(?:int|i4|string)>(\d{1,15})</g;
const overlap = 200;
const maxPosts = 50;

/** What it returns is filled in by the time that the body has ended. */
export function watchForm(body: Readable): Form {
  const form: Form = { posts: new Set() };
  const addPost = (id = ''): unknown =>
    /^\d+$/.test(id) && form.posts.size < maxPosts && form.posts.add(Number(id));
  let tail = '&';
  function read(more: string): void {
    const text = tail + more;
    for (const [, plain, quoted, value] of text.matchAll(field)) {
      const name = (plain ?? quoted)!;
      if (name === 'action') form.action = value;
      else if (postField.test(name)) addPost(value);
    }
    for (const [, call] of text.matchAll(xmlCall)) form.saves ||= !readingCall.test(call!);
    for (const [, id] of text.matchAll(xmlNumber)) addPost(id);
    form.saves ||= savingCall.test(text);
    form.isIdle ||= idleCall.test(text);
    tail = text.slice(-overlap);
  }
  // It flows once it is piped to the origin.
  body.on('data', (chunk: Buffer) => read(chunk.toString('latin1'))).pause();
  body.once('end', () => read('&'));
  return form;
}
