/** What can become of a sheet, a script or another element. Each gets exactly one fate. */
import type { Attribute } from '../../html/page.js';
import type { Piece } from '../../html/splice.js';

export type SheetFate =
  | { kind: 'stays' }
  | { kind: 'dropped' }
  /** A style element with the whole sheet, or with the rules of several generated ones. */
  | { kind: 'inlined' | 'merged'; css: Buffer }
  /** The rules of the page's blocks. `added` is what a theme appended to the file's text. */
  | { kind: 'cut'; css: Buffer; added: Buffer | undefined; reference: string; missing: string }
  /** The link loads without blocking. Until then its stand-in, the rules that can match, applies. */
  | { kind: 'deferred'; standIn: Buffer }
  /** Its link asks for `path`, or for nothing where a later slot's bundle holds its CSS. */
  | { kind: 'bundled'; path: string | undefined; standIn: Buffer | undefined }
  /** A font service's sheet, which applies as soon as it arrives. */
  | { kind: 'font'; url: URL };

export type ScriptFate =
  | { kind: 'stays' }
  /** It runs at the gate, in the body. */
  | { kind: 'moved' }
  /** It stays, with its file's text in the page. */
  | { kind: 'inlined'; text: string }
  /** It goes to the footer at the offset `to`, gets a low priority, or both. */
  | { kind: 'postponed'; to: number | undefined; isLowered: boolean };

/** Attributes to write. `true` gives a name without a value, and undefined gives nothing. */
export type Attributes = Record<string, string | true | undefined>;

/** The attributes go first in the start tag, or in the place of the one that they `replace`. */
type Amendment = { attributes: Attributes; replace?: Attribute };

export type ElementFate =
  | { kind: 'amended'; amendments: Amendment[] }
  /** It gets a low priority. */
  | { kind: 'lowered' }
  | { kind: 'replaced'; by: Piece[] };

export const stays = { kind: 'stays' } as const;
