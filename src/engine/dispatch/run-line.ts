import { splitWords } from '../../language/lexer';
import { invalidByte } from '../../text/bytes';
import { trimSpace } from '../../text/go-strings';
import { Fault, parsing } from '../errors';
import type { Script } from '../script';

/** Runs one line of a script: conditions, then `!` or `?`, then a command. */
export async function runLine(script: Script, text: string): Promise<void> {
  const { line, transcript } = script;
  const { registry } = script.settings;
  line.words = parsing(() => splitWords(text, script.lookup));
  if (line.words.length === 0) return;
  transcript.line(`> ${text}`, 'command');

  const words = line.words.map((word) => word.value);
  let next = 0;
  for (let word = words[0]; word?.startsWith('[') && word.endsWith(']'); word = words[next]) {
    if (++next === words.length) throw new Fault('missing command after condition');
    const condition = trimSpace(word.slice(1, -1));
    const negated = condition.startsWith('!');
    const name = negated ? trimSpace(condition.slice(1)) : condition;
    if ((await registry.holds(name, script)) === negated) return;
  }
  checkSpelling(script);

  const prefix = words[next];
  if (prefix === '!' || (prefix === '?' && !registry.commands.has('?'))) {
    if (++next === words.length) throw new Fault(`${prefix} on line by itself`);
    line.expects = prefix === '!' ? 'failure' : 'either';
  }
  const [name = '', ...args] = words.slice(next);
  await registry.command(name, script).run(script, line.expects === 'failure', args);
}

/** Looks for habits from the shell, for pasted typography, and for text that cannot reach a program unharmed. */
function checkSpelling(script: Script): void {
  const { words, number } = script.line;
  for (const { raw } of words) {
    const byte = invalidByte(raw);
    if (byte !== undefined) {
      throw new Fault(
        `the line is not valid UTF-8 (byte 0x${byte.toString(16)}); save the script as UTF-8`,
      );
    }
    if (/^[^']*"/.test(raw)) {
      script.hint(`double quotes are ordinary characters here; only single quotes quote: 'a b'`);
    }
    if (/^[^']*[\u2018\u201c]/.test(raw)) {
      script.hint(`curly quotes are ordinary characters; only straight single quotes quote: 'a b'`);
    }
    if (raw.includes('\u00a0')) {
      script.hint('the line has a no-break space (U+00A0), which is not a space to a script');
    }
  }
  if (words.at(-1)?.raw.endsWith('\\')) {
    script.findings.suspect(`line ${number} ends in a backslash, which does not continue a line`);
  }
}
