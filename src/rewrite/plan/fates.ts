/** What can become of a sheet or a script. Each gets exactly one fate. */

export type SheetFate =
  | { kind: 'stays' }
  | { kind: 'dropped' }
  /** A style element with the whole sheet, or with the rules of several generated ones. */
  | { kind: 'inlined' | 'merged'; css: Buffer }
  /** The rules of the page's blocks. `added` is what a theme appended to the file's text. */
  | { kind: 'cut'; css: Buffer; added: Buffer | undefined; reference: string; missing: string }
  /** The link loads without blocking, behind its stand-in. */
  | { kind: 'deferred'; standIn: Buffer }
  /** Its link asks for `path`, or for nothing where a later slot's bundle holds its CSS. */
  | { kind: 'bundled'; path: string | undefined; standIn: Buffer | undefined }
  /** A font service's sheet, which applies as soon as it arrives. */
  | { kind: 'font'; url: URL };

export type ScriptFate =
  | { kind: 'stays' }
  /** To the gate. */
  | { kind: 'moved' }
  /** It stays, with its file's text in the page. */
  | { kind: 'inlined'; text: string }
  /** To the footer at `to`, to a low priority, or both. */
  | { kind: 'postponed'; to: number | undefined; isLowered: boolean };

export const stays = { kind: 'stays' } as const;

/** Whether its link waits for the gate to switch it on. */
export function isDeferred(fate: SheetFate): boolean {
  return 'standIn' in fate && fate.standIn !== undefined;
}

/** The CSS that is written into the page in the element's place. */
export function writtenCss(fate: SheetFate): Buffer | undefined {
  return 'css' in fate ? fate.css : 'standIn' in fate ? fate.standIn : undefined;
}
