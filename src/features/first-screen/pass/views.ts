/** What has been learnt, as the files and elements of the page in hand. */
import type { Gathered } from '../../../rewrite/plan/gathered.js';
import { desktop, phone, type Screen } from '../../../rewrite/plan/images/screens.js';
import type { Knowledge } from '../pages.js';
import { screens } from '../report.js';
import { filesOf, type NamedFile } from './files.js';

export interface View {
  screen: Screen;
  largest: NamedFile | undefined;
  /** No other image is worth a guess. */
  isSettled: boolean;
  widths: [NamedFile, number][];
  outside: NamedFile[];
}

export function viewsOf(page: Gathered, { sights }: Knowledge): View[] {
  const files = filesOf(page);
  return screens.flatMap((name): View | [] => {
    const [sight, screen] = [sights[name], { phone, desktop }[name]];
    if (!sight) return [];
    const largest = files.find(({ place }) => place === sight.largest);
    const isPicture = largest !== undefined && largest.use !== 'font';
    // Another page of the template may have its picture further down, or none at all.
    const isAlike = isPicture && (largest.box?.textBefore ?? 0) < screen.text;
    if (!sight.isOwn && !isAlike)
      return {
        screen,
        largest: isPicture ? undefined : largest,
        isSettled: false,
        widths: [],
        outside: [],
      };
    return {
      screen,
      largest,
      isSettled: true,
      widths: files.flatMap((file) =>
        Object.hasOwn(sight.widths, file.place)
          ? [[file, sight.widths[file.place]!] as [NamedFile, number]]
          : [],
      ),
      outside: files.filter(
        ({ place, url }) => sight.outside.includes(place) && url.href !== largest?.url.href,
      ),
    };
  });
}
