/** The `fingerprint`s of known releases. Any other copy is an ordinary script, and so stays. */
// `npm run libraries` writes this from the files that their makers publish.
import published from './library-releases.json' with { type: 'json' };

/** WordPress minifies or patches some itself. `npm run libraries -- FILE` prints a fingerprint. */
const inWordPress = {
  jquery: { '1.12.4': ['Y9iJo810YeAP-_oi'] },
  underscore: {
    '1.8.3': ['YKvvpRsD_sOwFMPW'],
    '1.13.1': ['Slo6w-DBJNE9Eats', 'kVAA71gaW1yLAs0F'],
    '1.13.3': ['sQN1Jj-45KzcUIXr'],
    '1.13.6': ['7BryEP66GStM9jj1'],
    '1.13.7': ['faQYqK1Srj1jwVOQ', 'Nvvgu2XBYstapwuV'],
    '1.13.8': ['-j52nqZ9kh4YN1tB'],
  },
};

/** The release that each fingerprint belongs to, such as `jquery@3.7.1`. */
export const releases = new Map<string, string>();
for (const [name, versions] of [...Object.entries(published), ...Object.entries(inWordPress)]) {
  for (const [version, all] of Object.entries<string[]>(versions)) {
    for (const one of all) releases.set(one, `${name}@${version}`);
  }
}
