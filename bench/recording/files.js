/** Adds to a recording the sheets, imports and scripts that its pages need. */
import { startHoistway } from '../servers/hoistway.js';
import { ask, pathOf } from './ask.js';
import { importsIn, onSite, referencesIn } from './references.js';
import { startReplay } from './replay.js';

export async function recordFiles(get, recording) {
  const { site, pages, copies, files } = recording;
  const known = new Set();

  async function add(references, base) {
    for (const path of onSite(references, base, site).map(pathOf)) {
      if (known.has(path)) continue;
      known.add(path);
      const file = await get(path);
      files.push(file);
      if (file.location) await add([file.location], site + path);
      if (file.type.startsWith('text/css')) await add(importsIn(String(file.bytes)), site + path);
    }
  }

  for (const { path, bytes } of [...pages, ...copies]) {
    const { base = '', files: named } = referencesIn(bytes.toString());
    await add(named, URL.parse(base, site + path) ?? site + path);
  }
  for (let before; before !== files.length;) {
    before = files.length;
    await add(await unnamedFiles(recording), site);
  }
}

/** Hoistway also reads files that no page names, such as the file of an inlined block style. */
async function unnamedFiles(recording) {
  const replay = await startReplay(recording);
  let hoistway;
  try {
    hoistway = await startHoistway(replay, { env: { HOISTWAY_CACHE_WAIT_MS: 30_000 } });
    for (const page of [...recording.pages, ...recording.copies]) {
      replay.play(new Map([[page.path, () => page]]));
      await ask(hoistway.url, recording.site, page.path);
    }
    return [...replay.missing];
  } finally {
    await hoistway?.stop();
    await replay.stop();
  }
}
