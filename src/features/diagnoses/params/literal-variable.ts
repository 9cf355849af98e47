import type { Rule } from '../rule';

export interface GivenVariable {
  readonly name: string;
  readonly value: string;
}

const mentions = (value: string, name: string): boolean =>
  new RegExp(`\\$(?:${name}(?!\\w)|\\{${name}\\})|%${name}%`).test(value);

/** A value of the `env` param that was meant to be expanded. It is not quoted: it may be secret. */
export const literalVariable: Rule<GivenVariable> = {
  name: 'literal-variable',
  check({ name, value }) {
    const meant = ['WORK', 'PATH', 'HOME', 'TMPDIR'].find((it) => mentions(value, it));
    if (meant === undefined) return undefined;
    const source = meant === 'WORK' ? 'env.workDir' : `env.getenv('${meant}')`;
    const code = /^(?:\$\w+|\$\{\w+\}|%\w+%)$/.test(value) ? source : `\`...\${${source}}...\``;
    return `param "env" takes $${meant} in ${name} literally; to use its value, write setup: (env) => env.setenv('${name}', ${code})`;
  },
};
