const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('../helpers');

/** The fences of a page of the manual that are in a language. */
function fences(page, language) {
  const text = fs.readFileSync(path.join(ROOT, 'docs', page), 'utf8');
  const pattern = new RegExp(`^\`\`\`${language}\\b.*\\n([^]*?)^\`\`\`$`, 'gm');
  return Array.from(text.matchAll(pattern), ([, body]) => body);
}

/** The one snippet of a page that holds `marker`, so that tests run what users read. */
function snippet(page, marker, language = 'js') {
  const found = fences(page, language).filter((body) => body.includes(marker));
  assert.equal(found.length, 1, `snippets with ${marker} in ${page}`);
  return found[0];
}

module.exports = { fences, snippet };
