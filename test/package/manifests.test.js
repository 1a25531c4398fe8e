import { readFileSync } from 'node:fs';
import t from 'tap';

t.test('Compose and Kubernetes run WordPress 7', async (t) => {
  for (const file of ['docker-compose.yml', 'config/kubernetes.yaml']) {
    const text = readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8');
    t.strictSame(text.match(/(?<=image: )wordpress\S*/g), ['wordpress:7-apache'], file);
  }
});
