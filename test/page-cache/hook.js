export const shouldBuffer = ({ requestHeaders }) => requestHeaders.get('x-visitor') !== 'refused';

export function transform(page, { requestHeaders, responseHeaders }) {
  const visitor = requestHeaders.get('x-visitor');
  responseHeaders.append('x-greeted', visitor);
  for (const tag of page.find('p')) tag.setAttribute('title', visitor);
}
