/** Makes any text safe as element content or a quoted attribute value, in any encoding. */
export function escapeHtml(text: string): string {
  return text.replace(/[^ -~]|["'&<>]/gu, (character) => `&#${character.codePointAt(0)};`);
}
