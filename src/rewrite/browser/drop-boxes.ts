/** Takes the mark of its box off an image that has loaded, or has failed to. */
export function dropBoxes(): void {
  const drop = (image: unknown): void => {
    if (image instanceof HTMLImageElement) image.removeAttribute('data-hoistway-box');
  };
  for (const type of ['load', 'error'])
    document.addEventListener(type, ({ target }) => drop(target), true);
  // A script's clone may have loaded before it was put into the page.
  addEventListener('load', () => [...document.images].forEach((one) => one.complete && drop(one)));
  document.currentScript!.remove();
}
