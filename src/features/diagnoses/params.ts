import type { Rule } from './rule';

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

const MOST_NAMED = 3;

export interface FlatFolder {
  readonly dir: string;
  /** The files in its subfolders that have a script's extension. `text` reads one. */
  readonly below: readonly { readonly file: string; text(): string }[];
}

// Most .txt files are fixtures, so one counts only if it has a line that only a script would.
const SCRIPT_LINE = /^(?:\[\S+\] )*(?:[!?] )?(?:exec|stdout|stderr|cmp|cmpenv|exists|grep) \S/m;

/** Undefined if none of the files is a test. */
function listed(below: FlatFolder['below']): string | undefined {
  const isTest = ({ file, text }: FlatFolder['below'][number]): boolean =>
    /\.txt$/i.test(file)
      ? SCRIPT_LINE.test(text())
      : !/\.md$/i.test(file) || /^```(?:console|txtar)/m.test(text());
  const scripts = below.filter(isTest).map(({ file }) => file);
  const more = scripts.length > MOST_NAMED ? ` and ${scripts.length - MOST_NAMED} more` : '';
  return scripts.length > 0 ? scripts.slice(0, MOST_NAMED).join(', ') + more : undefined;
}

export const passedOver: Rule<FlatFolder> = {
  name: 'passed-over',
  check({ dir, below }) {
    const scripts = listed(below);
    return (
      scripts &&
      `param "dir" does not run scripts in subfolders: ${scripts}; run them with files: '${dir}' in its place, or leave them out with files: '!${dir}/*/**' beside it`
    );
  },
};

export const linkedFolder: Rule<FlatFolder> = {
  name: 'linked-folder',
  check({ dir, below }) {
    const scripts = listed(below);
    return (
      scripts &&
      `a link to a folder is not followed, so these did not run: ${scripts}; name ${dir} too, or leave it out with '!${dir}'`
    );
  },
};
