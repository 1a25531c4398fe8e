/** Something that a page waits for. */
export interface Hold {
  what: string;
  why: string;
  /** Empty where nothing is known to help. */
  advice: string;
  /** Of what blocks: how long after the HTML its last file arrived, and how many files it keeps blocking. */
  costMs?: number;
  files?: number;
}

/** Shorter delays are not worth an owner's work. */
export const notableMs = 200;
