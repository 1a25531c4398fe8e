/** Keeps a view from being finished until the URL that it names has answered. */
export async function transform(_page, { requestHeaders }) {
  const url = requestHeaders.get('x-wait-for');
  if (url) await (await fetch(url)).text();
}
