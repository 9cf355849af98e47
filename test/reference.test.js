// Keeps the docs in step with the code. TESTSCRIPT_UPDATE=1 rewrites the command reference.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { FLAGS } = require('../build/cli/options');
const { helpTopics } = require('../build/features/commands/added/help');
const { buildRegistry } = require('../build/suite/build-registry');
const { ROOT } = require('./helpers');

const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');

const INTRODUCTION = `# Commands and conditions

<!-- Generated from the registries: run the tests with TESTSCRIPT_UPDATE=1. -->

\`\`\`txtar
help cd
stdout 'Changes the directory'
\`\`\`

\`[!]\` marks a command that may be [negated](language.md#lines). A project's own command or condition replaces any here but Go's. The \`-q\`, \`-F\`, \`-r\` and \`-exec\` flags, and signals other than \`-INT\` and \`-KILL\`, are additions to Go's commands. \`testscript/commands\` exports those additions that use only [the public \`ts\`](api.md), for you to wrap or to copy.
`;

function table(title, topics) {
  const prose = (text) => text.replace(/[\\|<*[\]$]/g, '\\$&');
  const rows = topics.map(
    ({ synopsis, summary }) => `| \`${synopsis.replaceAll('|', '\\|')}\` | ${prose(summary)} |\n`,
  );
  return `\n## ${title}\n\n| Usage | Meaning |\n|---|---|\n${rows.join('')}`;
}

function commandReference() {
  const builtIn = helpTopics(buildRegistry({}, []));
  const sections = ['commands', 'conditions'].flatMap((kind) => {
    const from = (topics, wanted) => topics[kind].filter(({ origin }) => origin === wanted);
    return [
      table(`Go's ${kind}`, from(builtIn, 'go')),
      table(`Added ${kind}`, from(builtIn, 'addition')),
    ];
  });
  return INTRODUCTION + sections.join('');
}

test('the command reference is up to date', () => {
  if (process.env.TESTSCRIPT_UPDATE === '1')
    fs.writeFileSync(path.join(ROOT, 'docs/commands.md'), commandReference());
  assert.equal(read('docs/commands.md'), commandReference());
});

test('the docs name every flag, param and member of ts', () => {
  const members = (file, name) => {
    const [body] = new RegExp(`^export interface ${name} \\{.*?^\\}`, 'ms').exec(read(file));
    return Array.from(
      body.matchAll(/^ {2}(?:readonly |get )?(\w+)[?:(<]/gm),
      ([, member]) => member,
    );
  };
  const missing = (page, names) =>
    names.filter((name) => !new RegExp(`^\\|[^|]*\`${name}\\b`, 'm').test(read(page)));
  const api = [
    ...members('src/suite/params.ts', 'Params'),
    ...members('src/core/api.ts', 'TestScript'),
    ...members('src/core/api.ts', 'Env'),
  ];
  assert.ok(api.length > 60);
  assert.deepEqual(missing('docs/api.md', api), []);
  assert.deepEqual(
    missing(
      'docs/cli.md',
      Object.keys(FLAGS).map((name) => `-${name}`),
    ),
    [],
  );
});

test('links between the docs lead somewhere', () => {
  const pages = [
    'README.md',
    ...fs
      .readdirSync(path.join(ROOT, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const anchorsOf = (page) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of pages) {
    const prose = read(page).replace(/^(`{3,}).*?^\1/gms, '');
    for (const [link, file, anchor] of prose.matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = file ? path.join(path.dirname(page), file) : page;
      assert.ok(fs.existsSync(path.join(ROOT, target)), `${page}: ${link}`);
      assert.match(
        target,
        /^(?:README\.md$|LICENSE$|docs\b)/,
        `${page}: ${link} is not in the package`,
      );
      if (anchor) assert.ok(anchorsOf(target).includes(anchor), `${page}: ${link}`);
    }
  }
});
