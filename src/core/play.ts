import { invalidByte, splitLines } from '../util/bytes';
import { goQuote } from '../util/go-strings';
import { Fault, parsing } from './errors';
import { splitWords } from './language/lexer';
import type { Script } from './script';

/** Runs a script's lines. `firstLine` is where they start in their file. */
export async function playLines(
  script: Script,
  commands: string,
  firstLine: number,
): Promise<void> {
  const { steps, transcript } = script;
  for (const [index, line] of splitLines(commands).entries()) {
    if (!steps.proceeds) break;
    const text = line.endsWith('\n') ? line.slice(0, -1) : line;
    if (text.startsWith('#')) transcript.beginPhase(text);
    if (!/^[ \t\r]*(?:#|$)/.test(text))
      await steps.run(firstLine + index, () => runLine(script, text));
  }
  script.hooks.emit('played');
}

async function runLine(script: Script, text: string): Promise<void> {
  const { ts, steps, transcript, hooks } = script;
  const { registry } = script.settings;
  const { line } = steps;
  const parsed = parsing(() => registry.parseLine(line.number, text, script.lookup));
  if (!parsed) return;
  line.parsed = parsed;
  transcript.line(`> ${text}`, 'command');

  for (const { name, negated } of parsed.guards) {
    const holds = await registry.holds(name, ts, script);
    if (holds === negated) return;
    if (holds !== undefined) continue;
    line.clue = { kind: 'unknown-condition', name };
    throw new Fault(`unknown condition ${goQuote(name)}`);
  }
  requireUtf8(text);
  if (parsed.fault) throw new Fault(parsed.fault);

  line.expects = parsed.expects;
  hooks.emit('commandStarting', parsed);
  const command = registry.commands.get(parsed.name);
  if (!command) {
    line.clue = { kind: 'unknown-command' };
    throw new Fault(registry.unknownCommandMessage(parsed.name));
  }
  const args = parsed.args.map(({ value }) => value);
  const run = (): unknown => command.run(ts, parsed.expects === 'failure', args, script);
  const returned = await (command.code ? script.callProject(run) : run());
  // A command that outlived its line must not leave a warning on another.
  if (line === steps.line) hooks.emit('commandEnded', parsed, returned);
}

/** A comment may hold any bytes. */
function requireUtf8(text: string): void {
  if (!invalidByte(text)) return;
  const byte = invalidByte(
    splitWords(text, () => '')
      .map(({ raw }) => raw)
      .join(''),
  );
  if (!byte) return;
  throw new Fault(
    `the line is not valid UTF-8 (byte 0x${byte.toString(16)}); save the script as UTF-8`,
  );
}
