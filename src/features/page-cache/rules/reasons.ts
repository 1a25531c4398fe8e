/** Why the store was not used. The names appear in `Cache-Status` and metrics, so none changes. */
export const cacheReasons = {
  // The request
  'not-a-page': 'The request is for a file, a feed or an API, or is one that is never rewritten.',
  authorization: 'The request has `Authorization`.',
  cookie: 'The request has a cookie that is not known to be harmless, or a choice that many share.',
  query: 'The URL has a parameter that is not known to be harmless.',
  header: 'The request has a range, a body, `no-store`, or a header that overrides its URL.',
  'store-down': 'The shared store did not answer within `pageCache.storeWaitMs`.',
  'waited-out': "Another visitor's fetch of the page gave nothing to share in time.",
  'held-back': 'The view was drawn for `field.holdback`.',
  differs: 'The page was found to differ by visitor, for this visitor, or with this query.',
  // The response
  status: 'The status is not 200.',
  'set-cookie': 'The response sets a cookie whose value is not known to be the same for all.',
  forbidden: "The response's headers forbid storing it, or give it no lifetime.",
  nonce: 'Its Content-Security-Policy has a nonce, which must not be used twice.',
  incomplete: 'The page is empty, ends before its closing tags, or is an error of PHP.',
  echo: "The page holds the visitor's address or user agent.",
  'too-large': 'The page takes over an eighth of `pageCache.maxBytes`.',
  purged: 'It was purged while it was being fetched.',
} as const;

export type CacheReason = keyof typeof cacheReasons;
