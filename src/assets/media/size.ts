/** A video's or an image's size as a browser shows it: in pixels, after rotation. */
export interface MediaSize {
  width: number;
  height: number;
  /** These two are known of a JPEG whose narrower copies can be served. See `printOf`. */
  print?: string;
  fileBytes?: number;
}

/** The stretches of a file that have been fetched. */
export interface Excerpt {
  /** Of the whole file. */
  length: number;
  parts: { offset: number; bytes: Uint8Array }[];
}

/** The size, the offset to fetch next, or that more bytes would not help. */
export type Finding = MediaSize | { needs: number } | 'no-size';
