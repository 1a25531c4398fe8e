/**
 * Takes Hoistway's `srcset` off an image that a script gives another file, whose file is no longer
 * what the page was written for, or that is drawn larger than its copy was meant for.
 */
export function watchImages(): void {
  const unfit = (image: Element): void => {
    // WebKit would go on scaling the picture by the density of a `srcset` that is only removed.
    image.setAttribute('srcset', '');
    ['data-hoistway-fit', 'srcset', 'sizes'].forEach((name) => image.removeAttribute(name));
  };
  const look = (image: Element): void => {
    if (!image.hasAttribute('data-hoistway-fit') || image.localName != 'img') return;
    const srcset = image.getAttribute('srcset') ?? '';
    if (!srcset.startsWith('/_hoistway/')) image.removeAttribute('data-hoistway-fit');
    else if (!srcset.includes(', ' + image.getAttribute('src') + ' ')) unfit(image);
  };
  const weigh = (element: Element): void => {
    const image = element as HTMLImageElement;
    const { naturalWidth, naturalHeight, clientWidth, clientHeight } = image;
    if (!image.hasAttribute('data-hoistway-fit') || !naturalWidth) return;
    const isEnlarged = image.getBoundingClientRect().width > 1.25 * naturalWidth;
    const isOutgrown = clientWidth >= naturalWidth || clientHeight > naturalHeight || isEnlarged;
    if (isOutgrown && matchMedia('(max-width:480px)').matches) unfit(image);
  };
  // A change within the callback would be reported to the page as an error.
  const sizes = new ResizeObserver((entries) =>
    setTimeout(() => entries.forEach(({ target }) => weigh(target))),
  );
  // A transform changes no size that can be observed.
  const weighAll = (): void => document.querySelectorAll('img[data-hoistway-fit]').forEach(weigh);
  for (const type of ['click', 'touchend', 'transitionend', 'animationend'])
    document.addEventListener(type, () => setTimeout(weighAll, 100), true);
  const settle = (image: unknown): void => {
    if (!(image instanceof HTMLImageElement)) return;
    const [width = 0, height = 0] = image.dataset.hoistwayFit?.split('x').map(Number) ?? [];
    const misfit = Math.abs((image.naturalWidth * height) / width - image.naturalHeight);
    if (width && (!image.naturalWidth || misfit > 2)) unfit(image);
    else if (width) sizes.observe(image);
  };

  for (const type of ['load', 'error'])
    document.addEventListener(type, ({ target }) => settle(target), true);
  // A copy may have loaded before it was put into the page.
  addEventListener('load', () =>
    [...document.images].forEach((one) => one.complete && settle(one)),
  );
  new MutationObserver((records) => {
    for (const { attributeName, target, addedNodes } of records) {
      for (const node of attributeName ? [target] : addedNodes) {
        if (node instanceof Element)
          [node, ...node.querySelectorAll('[data-hoistway-fit]')].forEach(look);
      }
    }
  }).observe(document, { subtree: true, childList: true, attributeFilter: ['src', 'srcset'] });
  document.currentScript!.remove();
}
