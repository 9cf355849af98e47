import { isDeepStrictEqual } from 'node:util';
import { expand } from '../../../core/language/expand';
import type { Rule } from '../rule';
import type { Call } from './call';

/** Such a line has always passed where the two differ with the stream as the template. */
export const negatedTemplate: Rule<Call> = {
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
    if (!isSameJson(expected, `${stream}`)) return undefined;
    return `the two differ only until the variables in ${want} are expanded; after "!", write the stream first: "! cmpenvJSON ${got} ${want}"`;
  },
};

function isSameJson(a: string, b: string): boolean {
  try {
    return isDeepStrictEqual(JSON.parse(a), JSON.parse(b));
  } catch {
    return false;
  }
}
