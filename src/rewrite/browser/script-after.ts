/**
 * The moved script that a mark in the body precedes. The parser can stop between the two, and other
 * code may then append to the body or wrap its children, so they need not be siblings.
 */
export function scriptAfter(mark: Element): Element | undefined {
  const all = [
    ...document.querySelectorAll<HTMLScriptElement>('template[data-hoistway=move],script'),
  ];
  // A form's field can hide the form's own `contains`.
  const near = all.filter(({ parentNode }) => Node.prototype.contains.call(parentNode, mark));
  const later = near.slice(near.indexOf(mark as HTMLScriptElement) + 1);
  const end = later.findIndex(({ dataset }) => dataset.hoistway);
  const scripts = end < 0 ? later : later.slice(0, end);
  // A script that other code has made is async, unless that code says otherwise.
  return scripts.find(({ async }) => !async) ?? scripts[0];
}
