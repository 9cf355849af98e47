import { expand } from '../../../core/language/lexer';
import type { Rule } from '../rule';
import type { ExaminedLine } from './examined-line';

/** Such a line has always passed where the two differ with the stream as the template. */
export const negatedTemplate: Rule<ExaminedLine> = {
  name: 'negated-template-first',
  check({ name, expects, args, around }) {
    if (name !== 'cmpenvJSON' || expects !== 'failure') return undefined;
    const [want = '', got = ''] = args.map(({ value }) => value);
    const [template, stream] = [
      around.stream(want) ? undefined : around.contentOf(want),
      around.stream(got),
    ];
    if (!template?.includes('$') || !stream) return undefined;
    const expected = expand(`${template}`, (variable) => around.getenv(variable) ?? '');
    const { readJson } = require('../../json/read') as typeof import('../../json/read');
    const { isSameJson } = require('../../json/value') as typeof import('../../json/value');
    const [a, b] = [readJson(expected), readJson(`${stream}`)];
    if (typeof a === 'string' || typeof b === 'string' || !isSameJson(a, b)) return undefined;
    return `the two differ only until the variables in ${want} are expanded; after "!", write the stream first: "! cmpenvJSON ${got} ${want}"`;
  },
};
