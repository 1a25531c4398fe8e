// Installs the Debian packages that the end-to-end tests need, or says how to and exits with 1.

import { installRequirements } from './support/requirements.js';

const missing = installRequirements();
if (missing.length > 0) {
  console.error('The end-to-end tests need more programs. On Debian or its like, run:\n');
  console.error(`  sudo apt-get install --no-install-recommends ${missing.join(' ')}\n`);
  console.error("Elsewhere, install their equivalents, and set WORDPRESS_DIR to WordPress's files");
  console.error("and CHROMIUM to the browser's executable.");
  process.exit(1);
}
