/** The posts that a page shows, by the ids that WordPress writes into it. */
import { type Headers, joined } from '../../../http/headers.js';

const maxPosts = 200;

/** A single post names itself in `Link`, and a list names its posts in their classes. */
export function postsIn(text: string, headers: Headers): number[] {
  const linked = (joined(headers.link) ?? '').matchAll(/(?:[?&]p=|wp\/v2\/[\w-]+\/)(\d{1,15})>/g);
  const listed = text.matchAll(/["'\s](?:post|postid|page-id)-(\d{1,15})(?=["'\s])/g);
  const ids = new Set([...linked, ...listed].map(([, id]) => Number(id)));
  return [...ids].slice(0, maxPosts);
}
