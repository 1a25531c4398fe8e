/** Acts on what is known of a page's first screen, and asks for the reports that are still wanted. */
import { embed } from '../../../rewrite/browser/embed.js';
import { type Gathered, perPage } from '../../../rewrite/plan/gathered.js';
import { phone } from '../../../rewrite/plan/images/screens.js';
import { definePass, type Pass } from '../../../rewrite/plan/pass.js';
import { askForReport } from '../browser/ask-for-report.js';
import { firstScreenPaths } from '../lasting.js';
import type { Pages } from '../pages.js';
import { settings } from '../settings.js';
import { outlineOf } from './files.js';
import { holdBack } from './hold.js';
import { preloadLargest } from './preload.js';
import { viewsOf } from './views.js';

const asker = embed('first-screen', askForReport, { attributes: ' DATA' }).toString();

export function passFor(pages: Pages): Pass {
  const learnt = perPage((page: Gathered) => {
    const outline = outlineOf(page);
    const knowledge = pages.knowledgeOf(outline);
    return { ...knowledge, key: outline.key, views: viewsOf(page, knowledge) };
  });

  return definePass({
    name: settings.name,
    settings: settings.shape,
    deed: 'preloaded or held back',
    runs: { stage: 'finishing', before: 'image' },
    sees(page) {
      if (page.base) return undefined;
      const { views, holds } = learnt(page);
      const widths = views.find(({ screen }) => screen === phone)?.widths ?? [];
      return {
        settled: views.flatMap(({ screen, isSettled }) => (isSettled ? screen : [])),
        widths: new Map(widths.flatMap(([{ box }, width]) => (box ? [[box, width / 100]] : []))),
        holds,
      };
    },
    *wishes(plan) {
      if (!plan.firstScreen) return;
      const { views, wanted, key } = learnt(plan);
      yield* preloadLargest(plan, views);
      yield* holdBack(plan, views);
      if (wanted.length === 0 || !mayAsk(plan)) return;
      const markup = asker.replace('DATA', `data-page="${key}" data-screens="${wanted.join(' ')}"`);
      yield { additions: [{ at: 'top', markup }] };
    },
  });
}

/** A page that still waits for a file names fewer than it will. */
function mayAsk({ isPersonal, isPending, policy, url }: Gathered): boolean {
  return (
    !isPersonal &&
    !isPending &&
    policy.allowsAddedScript(new URL(firstScreenPaths.script, url)) &&
    policy.allowsFile('connect', new URL(firstScreenPaths.beacon, url))
  );
}
