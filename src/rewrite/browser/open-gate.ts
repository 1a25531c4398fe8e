/**
 * Runs once the gate's imports are in. The deferred links become the origin's own elements again,
 * and their stand-ins go. One stays where its sheet failed, or is another host's and cannot be seen.
 */
export function openGate(): void {
  const all = (selector: string): HTMLLinkElement[] => [
    ...document.querySelectorAll<HTMLLinkElement>(selector),
  ];
  const links = all('link[data-hoistway=defer],link[data-hoistway=fonts]');
  const sheets = all('link[data-hoistway=defer]');
  const finish = (): void => {
    try {
      if (!sheets.every((link) => link.disabled || link.sheet!.cssRules.length)) return;
      for (const style of all('style[data-hoistway=defer]')) style.remove();
    } catch {
      return;
    }
  };
  for (const link of links) {
    const { dataset, disabled } = link;
    // In Chromium, a new query switches a disabled link's sheet on.
    if (disabled) link.disabled = false;
    if (link.media == (dataset.hoistway == 'fonts' ? '(scripting:none)' : 'not all'))
      link.media = dataset.hoistwayMedia!;
    if ('hoistwayUrgent' in dataset) link.removeAttribute('fetchpriority');
    for (const name of [
      'data-hoistway',
      'data-hoistway-urgent',
      'data-hoistway-media',
      'onload',
      link.media ? 'onload' : 'media',
    ]) {
      link.removeAttribute(name);
    }
    if (disabled) link.disabled = true;
    link.addEventListener('load', finish);
  }
  finish();
  for (const style of all('style[data-hoistway=gate]')) style.remove();
  document.currentScript!.remove();
}
