/** The files that a rewrite read. Its result is reused only while they are unchanged. */
import { identify, kinds } from '../../assets/kinds/list.js';
import type { Loader } from '../../assets/loader.js';
import { digestOf } from '../../digest.js';

/** An unchanged page suggests that nothing was deployed, so the origin confirms a file at most this often. */
const minAgeMs = 1000;

export class Dependencies {
  private readonly lookups: { file: Parameters<Loader['load']>; found: string }[] = [];

  /** It is equal for two rewrites that read the same files, in whatever order. */
  get digest(): string {
    const lines = this.lookups.map(
      ({ file: [kind, url], found }) => `${kind} ${url.href} ${found}`,
    );
    return digestOf([...new Set(lines)].sort().join('\n'));
  }

  /** An estimate of the memory that it holds. */
  get weight(): number {
    return 640 * this.lookups.length;
  }

  /** A loader that notes each file that the rewrite asks for. */
  recording(loader: Loader): Loader {
    return {
      ...loader,
      load: async (kind, url, encoding, maxAgeMs) => {
        const loaded = await loader.load(kind, url, encoding, maxAgeMs);
        const age = maxAgeMs === undefined ? undefined : Math.max(maxAgeMs, minAgeMs);
        const found = identify(kinds[kind], loaded);
        this.lookups.push({ file: [kind, url, encoding, age], found });
        return loaded;
      },
    };
  }

  /** Asking for each file again also keeps the cache revalidating it. */
  async areUnchanged(loader: Loader): Promise<boolean> {
    const answers = this.lookups.map(({ file }) => loader.load(...file));
    for (const [index, { file, found }] of this.lookups.entries()) {
      const answer = answers[index]!;
      const loaded = answer instanceof Promise ? await answer : answer;
      if (identify(kinds[file[0]], loaded) !== found) return false;
    }
    return true;
  }
}
