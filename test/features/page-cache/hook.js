export const shouldBuffer = ({ requestHeaders }) => requestHeaders.get('x-visitor') !== 'refused';

export function transform(page, { requestHeaders }) {
  for (const tag of page.find('p')) tag.setAttribute('title', requestHeaders.get('x-visitor'));
}

export function finalize(_page, { requestHeaders, responseHeaders }) {
  responseHeaders.append('x-greeted', requestHeaders.get('x-visitor'));
}
