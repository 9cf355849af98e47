// Gives the rules about lines, and about whole scripts, what a running script knows.

import path from 'node:path';
import type { ScriptHooks } from '../../../core/hooks';
import type { Clue, ParsedLine } from '../../../core/line';
import type { Script } from '../../../core/script';
import { readFile, tryStat } from '../../../util/files';
import { pathsBelow } from '../../../util/paths';
import { unsetInName } from '../archive/unset-in-name';
import { archiveWarnings } from '../archive/warnings';
import { ParsedScript } from '../parsed-script';
import { neverStarted } from '../program/end';
import { allMessages, firstMessage } from '../rule';
import { assigns, type ExaminedLine, type Surroundings } from './examined-line';
import { PROJECT_COMMAND_WARNINGS } from './project-command';
import { LINE_WARNINGS, SUSPECTS } from './warnings';

const MOST_PATHS = 5000;

// Loaded on first use: most scripts that pass need none of these.
const lineHints = (): typeof import('./hints') => require('./hints');
const nearMisses = (): typeof import('../comparison/near-miss') =>
  require('../comparison/near-miss');
const scriptHints = (): typeof import('../archive/hints') => require('../archive/hints');

export function lineHooks(script: Script): ScriptHooks {
  const { steps, findings, settings, workDir } = script;
  const around = liveSurroundings(script);
  const examine = (parsed: ParsedLine): ExaminedLine => ({
    unset: steps.line.unset,
    around,
    ...parsed,
  });
  const checkNegation = (line: ExaminedLine, clue: Clue): void => {
    if (clue.kind === 'no-match' && clue.text.data.length === 0) return;
    const { READ_AS_PATTERN, unseenDifference } = nearMisses();
    const [slip] =
      clue.kind === 'no-match' ? firstMessage(READ_AS_PATTERN, { line, text: clue.text }) : [];
    if (slip) findings.warn(line.number, `this "!" holds by accident: ${slip}`);
    const cause = slip ? undefined : unseenDifference(clue);
    if (cause)
      findings.notice(
        line.number,
        `this "!" holds only because of ${cause}, without which it would fail`,
      );
  };
  let parsedScript: ParsedScript | undefined;
  return {
    unpacked() {
      if (!script.archive) return;
      const { source, firstLine } = script.archive;
      parsedScript = new ParsedScript(source.data, firstLine, settings.registry);
      const isSet = (name: string): boolean => script.variables.get(name) !== undefined;
      for (const { line, message } of unsetInName.check({ sections: parsedScript.sections, isSet }))
        findings.notice(line, message);
    },
    commandStarting(parsed) {
      for (const hint of allMessages(SUSPECTS, examine(parsed))) findings.suspect(hint);
    },
    commandEnded(parsed, returned) {
      const { number, name, expects, code } = parsed;
      const { clue, startedJob } = steps.line;
      if (clue?.kind === 'not-started')
        findings.warn(number, ...allMessages([neverStarted], { ...clue, expects }));
      if (code) {
        const call = { name, expects, code, returned, mayHaveStartedJob: startedJob === true };
        findings.warn(number, ...firstMessage(PROJECT_COMMAND_WARNINGS, call));
      }
      const warnings = firstMessage(LINE_WARNINGS, examine(parsed));
      findings.warn(number, ...warnings);
      if (expects === 'failure' && clue && warnings.length === 0)
        checkNegation(examine(parsed), clue);
    },
    failed(line) {
      if (!line?.parsed) return;
      const isProgram = (name: string): boolean => script.processes.find(name) !== undefined;
      const context = { registry: settings.registry, workDir, isProgram };
      for (const hint of lineHints().failedLineHints(examine(line.parsed), line.clue, context))
        findings.hints.add(hint);
    },
    played() {
      const parsed = parsedScript;
      if (!parsed) return;
      if (findings.failed)
        for (const hint of scriptHints().archiveHints(parsed)) findings.hints.add(hint);
      else for (const { line, message } of archiveWarnings(parsed)) findings.warn(line, message);
    },
  };
}

function liveSurroundings(script: Script): Surroundings {
  const { variables, files, streams, workDir } = script;
  return {
    getenv: (name) => variables.get(name),
    isAssigned: (name) => assigns(script.archive?.commands ?? '', name),
    mkAbs: (file) => path.resolve(files.mkAbs(file)),
    stream: (name) => streams.named(name),
    contentOf(file) {
      try {
        // Not a pipe, whose content a look would use up.
        return tryStat(files.mkAbs(file))?.isFile() ? readFile(files.mkAbs(file)) : undefined;
      } catch {
        return undefined;
      }
    },
    paths: () => pathsBelow(workDir, MOST_PATHS),
  };
}
