/** A video's or an image's size as a browser shows it: in pixels, after rotation. */
export interface MediaSize {
  width: number;
  height: number;
  /** `fingerprint` (see `fingerprintOf`) and `fileBytes` are set only for a JPEG that may be resized. */
  fingerprint?: string;
  fileBytes?: number;
}

/** The stretches of a file that have been fetched. */
export interface Excerpt {
  /** Of the whole file. */
  length: number;
  parts: { offset: number; bytes: Uint8Array }[];
}

/** The size, or the offset to fetch next, or `no-size` where more bytes would not help. */
export type Finding = MediaSize | { needs: number } | 'no-size';
