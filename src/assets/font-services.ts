/** Google Fonts and Bunny Fonts. Their sheets hold nothing but font faces and the classes for them. */

/** The host of each service's sheets, and the host of its font files. */
export const fontServices = new Map([
  ['fonts.googleapis.com', 'fonts.gstatic.com'],
  ['fonts.bunny.net', 'fonts.bunny.net'],
]);

/** In a fallback font these show as words or boxes. */
export const pictureFonts = /icons?\b|symbol|emoji|barcode|redacted|flow (block|circular|rounded)/i;

export function isFontHost(host: string): boolean {
  return fontServices.has(host) || [...fontServices.values()].includes(host);
}
