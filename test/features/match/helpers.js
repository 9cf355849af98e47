const { compare } = require('../../../build/features/match/comparison');
const { revisedLines } = require('../../../build/features/match/line-edits');
const { Matcher } = require('../../../build/features/match/matcher');
const { runToEnd } = require('../../../build/features/match/pausable');
const { PAGE_SYNTAX } = require('../../../build/features/match/syntax');
const { update } = require('../../../build/features/match/update');

const vocabularyWith = ({ syntax, cwd = '/w', root = '/app' } = {}) => ({
  constants: new Map(Object.entries({ CWD: cwd, ROOT: root })),
  patterns: new Map([['N', '\\d+']]),
  syntax: { ...PAGE_SYNTAX, ...syntax },
});

/** The work of comparing. `options` has `syntax`, `cwd`, `root`, `platform`, `isUnordered` or `matcher`. */
function comparing(wanted, lines, options = {}) {
  const terms = {
    matcher: options.matcher ?? new Matcher(options.platform ?? 'linux'),
    vocabulary: vocabularyWith(options),
    isUnordered: options.isUnordered ?? false,
    known: () => new Map(),
    reusable: () => new Map(),
    masks: () => [],
  };
  const output = Buffer.isBuffer(lines) ? lines : Buffer.from(lines.join('\n'));
  return compare(terms, wanted, output);
}

const compared = (...given) => runToEnd(comparing(...given));
const matches = (...given) => compared(...given).match.isWhole;

/** The expected lines after an update. */
function revised(...given) {
  const comparison = compared(...given);
  if (comparison.match.isWhole) return comparison.expected;
  return revisedLines(comparison.expected, runToEnd(update(comparison)).revisions);
}

module.exports = { compared, comparing, matches, revised, vocabularyWith };
