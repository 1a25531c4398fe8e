/**
 * Runs once the deferred sheets have loaded. Their links get the origin's attributes back, and the
 * CSS inlined for them is removed, unless a sheet failed or is another host's and cannot be read.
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
    // In Chromium, changing `media` switches a disabled link's sheet on.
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
