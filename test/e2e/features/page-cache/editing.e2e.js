import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import t from 'tap';
import { KEEP_LINKS, startStack } from '../../support/stack.js';

const { site, hoistway, browser } = await startStack(t, {
  wordpress: { php: KEEP_LINKS },
  settings: { pageCache: { enabled: true, checkShare: 0 } },
});
const editor = await browser.newPage({ baseURL: hoistway.url });
const visitor = await browser.newPage({ baseURL: hoistway.url });
const image = await readFile(join(site.root, 'wp-content/uploads/rings-1.jpg'));

/** An anonymous view, which comes from the page cache if anything can. */
async function anonymous(path) {
  const response = await fetch(hoistway.url + path);
  return { text: await response.text(), isHit: /hit/.test(response.headers.get('cache-status')) };
}

/** Asserts that a stored page shows the text on the first view after the change. */
async function showsNext(t, path, text, change) {
  while (!(await anonymous(path)).isHit);
  t.notMatch((await anonymous(path)).text, text);
  await change();
  t.match((await anonymous(path)).text, text);
}

t.test('an editor logs in, and gets pages as the origin sent them', async (t) => {
  await editor.goto('/wp-login.php?redirect_to=/wp-admin/profile.php');
  // The form moves the focus on a timer, which would send the password to the wrong field.
  await editor.waitForSelector('#user_login:focus');
  await editor.fill('#user_login', site.admin.user);
  await editor.fill('#user_pass', site.admin.password);
  await editor.click('#wp-submit');
  await editor.waitForURL('/wp-admin/profile.php');

  const response = await editor.goto('/');
  t.equal(await editor.locator('#wpadminbar').count(), 1);
  t.notMatch(response.headers()['x-hoistway'] ?? '', /^rewritten/);
});

t.test('an uploaded image comes back intact', async (t) => {
  await editor.goto('/wp-admin/media-new.php?browser-uploader');
  const file = { name: 'uploaded.jpg', mimeType: 'image/jpeg', buffer: image };
  await editor.setInputFiles('#async-upload', file);
  await editor.click('#html-upload');
  await editor.waitForURL('/wp-admin/upload.php*');

  const response = await visitor.request.get('/wp-content/uploads/uploaded.jpg');
  t.ok(image.equals(await response.body()));
});

t.test('a post is published from the block editor', async (t) => {
  await editor.goto('/wp-admin/post-new.php');
  await editor.waitForFunction(() => window.wp?.data?.select('core/editor')?.getCurrentPostId());
  // The editor's controls change with each release; the actions behind them do not.
  const publish = () =>
    editor.evaluate(async () => {
      const { blocks, data } = window.wp;
      const post = data.dispatch('core/editor');
      await post.resetEditorBlocks([blocks.createBlock('core/paragraph', { content: 'Café ↑' })]);
      await post.editPost({ title: 'Top floor', status: 'publish' });
      await post.savePost();
    });
  await showsNext(t, '/', 'Top floor', publish);

  const response = await visitor.goto('/top-floor/');
  t.match(response.headers()['x-hoistway'], /^rewritten/);
  t.equal(await visitor.textContent('.entry-content p'), 'Café ↑');
});

t.test('a heartbeat leaves the stored pages alone', async (t) => {
  await editor.goto('/wp-admin/nav-menus.php');
  while (!(await anonymous('/')).isHit);
  const beat = editor.waitForResponse((one) => /heartbeat/.test(one.request().postData()));
  await editor.evaluate(() => window.wp.heartbeat.connectNow());
  await beat;
  t.ok((await anonymous('/')).isHit);
});

t.test('a menu is changed', async (t) => {
  await editor
    .locator('.edit-menu-item-title')
    .first()
    .evaluate((field) => (field.value = 'Mezzanine'));
  await showsNext(t, '/', 'Mezzanine', async () => {
    const saved = editor.waitForResponse(
      (one) => one.request().method() === 'POST' && one.url().includes('nav-menus'),
    );
    await editor.click('#save_menu_footer');
    await saved;
  });
});

t.test('a visitor leaves a comment', async (t) => {
  await visitor.goto(site.paths.blocks);
  await visitor.fill('#comment', 'A smooth ride, 100% & more.');
  await visitor.fill('#author', 'Passenger');
  await visitor.fill('#email', 'passenger@example.test');
  await showsNext(t, site.paths.blocks, 'A smooth ride', async () => {
    await visitor.click('#submit');
    await visitor.waitForURL(/#comment-\d+$/);
  });

  t.equal(new URL(visitor.url()).origin, hoistway.url);
  t.match(await visitor.textContent('.comment-content'), 'A smooth ride, 100% & more.');
});
