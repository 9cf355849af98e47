// slightish expands variables and commands itself, whatever quotes are around them.

import type { Script } from '../../../core/script';
import { type Replacement, replaceEach } from '../../../core/state/secrets';
import { toBuffer, toText } from '../../../util/bytes';
import { quoteMeta } from '../../../util/go-strings';
import { shellQuote } from '../../../util/shell-quote';
import { splitAtPaths } from '../../../util/whole-paths';
import { SUBCOMMAND_WARNINGS } from '../../diagnoses/page/other-tool';
import { allMessages } from '../../diagnoses/rule';
import type { Result, Runner } from '../shell/runner';

const EXPANDED = /\$(\w+)|\$\{(\w+)\}|\$\(([^)]+)\)|`([^`]+)`/g;
const NEEDS_ESCAPE = /\$(?=[\w{(])|[`\r\0]|\p{Surrogate}/gu;

export const chomp = (output: Buffer): string => toText(output).replace(/\r?\n$/, '');

/** No command sees the directory or variables that an earlier one set. */
export function runAlone(shell: Runner, command: string): Promise<Result> {
  return shell.run(`(:; eval ${shellQuote(command)})`, { mergesStreams: false });
}

export async function expandText(
  script: Pick<Script, 'variables' | 'findings' | 'steps'>,
  shell: Runner,
  text: string,
): Promise<string> {
  let expanded = '';
  let done = 0;
  for (const match of text.matchAll(EXPANDED)) {
    const [source, bare, braced, inParentheses, inBackticks] = match;
    const name = bare ?? braced;
    expanded += text.slice(done, match.index);
    done = match.index + source.length;
    if (name !== undefined) {
      expanded += script.variables.get(name) ?? source;
      continue;
    }
    // Quotes protect nothing within a subcommand either.
    const command = await expandText(script, shell, inParentheses ?? inBackticks ?? '');
    const { stdout, stderr, status } = await runAlone(shell, command);
    const warnings = allMessages(SUBCOMMAND_WARNINGS, { source, status, stderr: toText(stderr) });
    script.findings.warn(script.steps.line.number, ...warnings);
    expanded += chomp(stdout);
  }
  return expanded + text.slice(done);
}

export type UnexpandParts = Pick<Script, 'workDir' | 'secrets' | 'variables'>;

/** Text that expands to `line`. The format has no escapes, but a command can print any byte. */
export function unexpand(script: UnexpandParts, line: string): string {
  const holds = ([value, name]: Replacement): boolean =>
    script.variables.getenv(name.slice(2, -1)) === value;
  const printed = (byte: string): string =>
    `\`printf '\\${toBuffer(byte).readUInt8(0).toString(8)}'\``;
  const withWork = (text: string): string =>
    (holds([script.workDir, '${WORK}'])
      ? splitAtPaths(text, new RegExp(quoteMeta(script.workDir), 'g'))
      : [text]
    )
      .map((piece) => piece.replace(NEEDS_ESCAPE, printed))
      .join('${WORK}');
  return replaceEach(line, script.secrets.references.filter(holds), withWork);
}
