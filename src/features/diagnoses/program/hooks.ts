// Gives the rules about programs what a running script knows.

import fs from 'node:fs';
import type { ScriptHooks } from '../../../core/hooks';
import { type Child, OUTPUT_GRACE_MS } from '../../../core/process/child';
import type { Script } from '../../../core/script';
import { allMessages } from '../rule';
import { crashedLoading } from './crashed-loading';
import { crashedJob, heldOutput } from './end';
import { MACHINE_HINTS } from './machine';

const LAST_ENTRIES = 20;
const LAST_CHARACTERS = 8192;

function mounts(): string {
  try {
    return fs.readFileSync('/proc/self/mounts', 'utf8');
  } catch {
    return '';
  }
}

function crashWarnings(child: Child, program: string, { steps, workDir }: Script): string[] {
  const { launch, exit } = child;
  if (!launch?.isForeground || !launch.program || exit?.code !== 1) return [];
  const bytes = child.stderr.bytes();
  if (steps.line.expects === 'success' || !bytes.includes('Node.js v')) return [];
  const stderr = bytes.subarray(-65_536).toString();
  return allMessages([crashedLoading], { program, args: launch.args, stderr, workDir });
}

export function programHooks(script: Script): ScriptHooks {
  const { findings, transcript, workDir } = script;
  return {
    programEnded(child, program, line) {
      const heldForMs = child.outputHeld ? OUTPUT_GRACE_MS : undefined;
      findings.warn(line, ...crashWarnings(child, program, script));
      findings.warn(line, ...allMessages([heldOutput], { program, heldForMs }));
    },
    jobAbandoned({ exit, wasSignalled, overflowed }, commandLine, { number, expects }) {
      const job = { commandLine, expects, exit, wasKilled: wasSignalled || !!overflowed };
      findings.warn(number, ...allMessages([crashedJob], job));
    },
    cleanedUp() {
      if (!findings.failed) return;
      const last = transcript.entries().slice(-LAST_ENTRIES);
      const log = last.map(({ text }) => text.slice(-LAST_CHARACTERS)).join('');
      for (const hint of allMessages(MACHINE_HINTS, { workDir, log, mounts }))
        findings.hints.add(hint);
    },
  };
}
