// slightish expands variables and commands itself, whatever quotes are around them.

import { type Replacement, replaceEach } from '../../engine/environment/secrets';
import type { Script } from '../../engine/script';
import { toBuffer, toText } from '../../text/bytes';
import { shellQuote } from '../shell/driver';
import type { Result, Shell } from '../shell/shell';

const EXPANDED = /\$(\w+)|\$\{(\w+)\}|\$\(([^)]+)\)|`([^`]+)`/g;
const NEEDS_ESCAPE = /\$(?=[\w{(])|[`\r\0]|\p{Surrogate}/gu;

export const chomp = (output: Buffer): string => toText(output).replace(/\r?\n$/, '');

/** No command sees the directory or variables that an earlier one set. */
export function runAlone(shell: Shell, command: string): Promise<Result> {
  return shell.run(`(:; eval ${shellQuote(command)})`, { mergesStreams: false });
}

export async function expandText(script: Script, shell: Shell, text: string): Promise<string> {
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
    const { stdout, status } = await runAlone(shell, inParentheses ?? inBackticks ?? '');
    if (status !== 0)
      script.findings.warn(script.steps.line.number, `${source} ended with exit status ${status}`);
    expanded += chomp(stdout);
  }
  return expanded + text.slice(done);
}

/** Text that expands to `line`. The format has no escapes, but a command can print any byte. */
export function unexpand(script: Script, line: string): string {
  const references: Replacement[] = [[script.workDir, '${WORK}'], ...script.secrets.references];
  const usable = references.filter(
    ([value, name]) => script.ts.getenv(name.slice(2, -1)) === value,
  );
  const printed = (byte: string): string =>
    `\`printf '\\${toBuffer(byte).readUInt8(0).toString(8)}'\``;
  return replaceEach(line, usable, (text) => text.replace(NEEDS_ESCAPE, printed));
}
