/**
 * Runs before the moved scripts. What one of them appends to the head is inserted at that script's
 * old place, so that a style keeps its place in the cascade. `putBack` ends this.
 */
export function keepPlaces(scriptAfter: (mark: Element) => Element | undefined): void {
  const { head } = document;
  const places = [...head.querySelectorAll('template[data-hoistway=move]')];
  const ends = places.map((place) => place.nextSibling);
  const append = <Added extends Node | string>(node: Added): Added => {
    const marks = [...document.querySelectorAll('body template[data-hoistway=move]')];
    const end = ends[marks.findIndex((mark) => scriptAfter(mark) === document.currentScript)];
    const given: Node | string = node;
    const added = typeof given == 'string' ? new Text(given) : given;
    head.insertBefore(added, end?.parentNode == head ? end : null);
    return node;
  };
  // A consent tool may have replaced these to hold things back, and has to see every call.
  const names = ['appendChild', 'append', 'insertBefore'] as const;
  if (names.every((name) => String(Reflect.get(head, name)).includes('[native code]'))) {
    const mark = { hoistway: true };
    head.appendChild = Object.assign(append, mark);
    head.append = Object.assign((...nodes: (Node | string)[]) => nodes.forEach(append), mark);
  }
  document.currentScript!.remove();
}
