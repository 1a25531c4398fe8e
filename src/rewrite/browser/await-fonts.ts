/** Runs just before the gate, and makes the parser wait there for the font services' sheets too. */
export function awaitFonts(): void {
  const own = document.currentScript!;
  // With `crossorigin`, the import would be a second request.
  const links = document.querySelectorAll('link[data-hoistway=fonts][href]:not([crossorigin])');
  const imports = [...(links as NodeListOf<HTMLLinkElement>)].map(
    ({ href }) => '@import ' + JSON.stringify(href) + ' not all;',
  );
  // Consent and advertising tools replace the document's own `write`.
  Document.prototype.write.call(document, `<style data-hoistway=gate>${imports.join('')}</style>`);
  own.remove();
}
