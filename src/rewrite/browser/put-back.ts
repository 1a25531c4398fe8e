/**
 * Follows the moved scripts, and returns them to their places in the head, where no selector for
 * the content counts them. A script that has started does not run again.
 *
 * Other code may add to the body or rearrange it while the parser waits, so each script is found
 * by a mark of its own: the first half of the marks are the places, the second half precede them.
 */
export function putBack(scriptAfter: (mark: Element) => Element | undefined): void {
  const own = document.currentScript!;
  const marks = [...document.querySelectorAll('template[data-hoistway=move]')];
  const half = marks.length >> 1;
  marks.slice(half).forEach((mark, index) => {
    const script = scriptAfter(mark);
    if (!script) return;
    let back = script;
    // An observer has seen the script, and would take it for a second one unless it comes inside another element.
    if (own.dataset.hoistway == 'observed')
      (back = document.createElement('template')).append(script);
    marks[index]!.before(back);
  });
  for (const name of ['appendChild', 'append'] as const)
    if ('hoistway' in Reflect.get(document.head, name)) Reflect.deleteProperty(document.head, name);
  for (const element of [...marks, own]) element.remove();
}
