const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('../helpers');

const page = (name) => fs.readFileSync(path.join(ROOT, 'docs', name), 'utf8');

/** The fences of a page of the manual that are in a language. */
function fences(name, language) {
  const pattern = new RegExp(`^\`\`\`${language}\\b.*\\n([^]*?)^\`\`\`$`, 'gm');
  return Array.from(page(name).matchAll(pattern), ([, body]) => body);
}

/** The one snippet of a page that holds `marker`, so that tests run what users read. */
function snippet(name, marker, language = 'js') {
  const found = fences(name, language).filter((body) => body.includes(marker));
  assert.equal(found.length, 1, `snippets with ${marker} in ${name}`);
  return found[0];
}

module.exports = { fences, page, snippet };
