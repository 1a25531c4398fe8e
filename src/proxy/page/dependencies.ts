/** What a rewrite rested on besides the page itself. Its result is reused only while that holds. */
import { identify, kinds } from '../../assets/kinds/list.js';
import type { Loader } from '../../assets/loader.js';
import { digestOf } from '../../http/codings/segments.js';

/** The very same page is a sign that nothing was deployed, so a file is confirmed less often. */
const minAgeMs = 1000;

export class Basis {
  private readonly lookups: { file: Parameters<Loader['load']>; found: string }[] = [];

  /** Equal where the files were, in whatever order they came. */
  get digest(): string {
    const lines = this.lookups.map(
      ({ file: [kind, url], found }) => `${kind} ${url.href} ${found}`,
    );
    return digestOf([...new Set(lines)].sort().join('\n'));
  }

  /** About the memory that it holds. */
  get weight(): number {
    return 640 * this.lookups.length;
  }

  /** The loader to rewrite with. */
  recording(loader: Loader): Loader {
    return {
      ...loader,
      load: async (kind, url, encoding, maxAgeMs) => {
        const loaded = await loader.load(kind, url, encoding, maxAgeMs);
        const age = maxAgeMs === undefined ? undefined : Math.max(maxAgeMs, minAgeMs);
        this.lookups.push({
          file: [kind, url, encoding, age],
          found: identify(kinds[kind], loaded),
        });
        return loaded;
      },
    };
  }

  /** Asking for each file again also keeps the cache revalidating it. */
  async holds(loader: Loader): Promise<boolean> {
    const answers = this.lookups.map(({ file }) => loader.load(...file));
    for (const [index, { file, found }] of this.lookups.entries()) {
      const answer = answers[index]!;
      const loaded = answer instanceof Promise ? await answer : answer;
      if (identify(kinds[file[0]], loaded) !== found) return false;
    }
    return true;
  }
}
