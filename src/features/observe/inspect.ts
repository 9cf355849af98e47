import type { ScriptHooks } from '../../core/hooks';
import type { Tap } from '../../core/process/capture';
import { isNodeProgram, type Program } from '../../core/process/programs';
import type { Script } from '../../core/script';

/** Any free port, since a job and a program may wait at once. Only this machine can connect. */
const WAIT_FOR_DEBUGGER = '--inspect-brk=127.0.0.1:0';

/** What Node writes to stderr about its inspector. A terminal may hand over the line's end later. */
const NOTICE =
  /(?:Debugger (listening|ending) on (ws:\/\/\S+\/[\da-f-]{36})|For help, see: https:\/\/nodejs\.org\/\S*(?:inspector|debugging)|Debugger attached\.|(Waiting for the debugger to disconnect)\.\.\.)(\r?\n|\r?$)/g;

export function inspected(program: Program): Program {
  if (!isNodeProgram(program)) return program;
  const nodeOptions = [WAIT_FOR_DEBUGGER, ...program.nodeOptions];
  return { ...program, nodeOptions, warm: program.warm === true };
}

/** Takes the inspector's notices out of output, which scripts check, and tells the user instead. */
export function noticeFilter(say: (text: string) => void): Tap {
  let owesLineEnd = false;
  return {
    end() {},
    write(chunk) {
      const whole = chunk.toString('latin1');
      const text = owesLineEnd ? whole.replace(/^\r?\n/, '') : whole;
      owesLineEnd = false;
      const kept = text.replace(NOTICE, (_notice, verb, url, waiting, lineEnd: string) => {
        if (verb === 'listening') say(`Debugger listening on ${url}`);
        if (waiting) say('The program has ended, and waits for the debugger to disconnect.');
        owesLineEnd = !lineEnd.endsWith('\n');
        return '';
      });
      return kept.length === chunk.length ? chunk : Buffer.from(kept, 'latin1');
    },
  };
}

/** With `everyNode`, any Node process that the script starts waits, and not only its programs. */
export function inspect(
  script: Pick<Script, 'file' | 'steps' | 'variables'>,
  everyNode: boolean,
  say: (place: string, text: string) => void,
): ScriptHooks {
  const { steps, variables } = script;
  steps.isUntimed = true;
  return {
    logged({ kind }) {
      const options = variables.getenv('NODE_OPTIONS');
      if (!everyNode || kind !== 'command' || options.includes(WAIT_FOR_DEBUGGER)) return;
      variables.set('NODE_OPTIONS', `${options} ${WAIT_FOR_DEBUGGER}`.trim());
    },
    tap({ job }) {
      const started = steps.line;
      // A page's one shell starts the programs of every line.
      const line = (): number => (job === undefined ? steps.line : started).number;
      return noticeFilter((text) => say(`${script.file}:${line()}`, text));
    },
  };
}
