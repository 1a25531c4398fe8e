import t from 'tap';
import { linksToFollow } from '../../../dist/check/browser/links.js';

const home = new URL('https://a.test/');
function followed(links, most = 20) {
  const read = links.map((link) => {
    const [path, words = ''] = [link].flat();
    return { href: new URL(path, home).href, words };
  });
  return linksToFollow(read, [home], most).map(({ href }) => href.slice(home.origin.length));
}

t.test("only the site's own plain pages are followed", async (t) => {
  const links = [
    ...['/', '/#top', '/about/', '/about/#team', '/news.html', '/?add-to-cart=1', '/a/?b'],
    ...['/cart/', '/de/warenkorb/', '/my-account/customer-logout/', '/wp-admin/', '/wp-login.php'],
    ...['/go/shop', '/feed/', '/a.pdf', 'mailto:a@a.test', 'http://a.test/b/'],
    ...['https://b.test/', 'https://a.test.b.test/', 'https://me:secret@a.test/c/'],
    ...[['/bye/', 'Log out'], '/bye/', ['/deal/', 'nofollow']],
  ];
  t.strictSame(followed(links), ['/about/', '/news.html']);
});

t.test('a few are taken, from all over the page', async (t) => {
  t.strictSame(followed([...'abcdef'], 3), ['/a', '/c', '/e']);
});
