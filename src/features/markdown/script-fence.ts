import { type Finding, type Scenario, TxtarScenario } from '../../core/scenario';
import { findSections } from '../../core/txtar/markers';
import { toText } from '../../util/bytes';
import { PageHooks } from './hooks';
import { refuseUnknownOptions } from './page/fence-info';
import type { Fence } from './page/parse-page';
import { type Sandbox, textOf } from './page/sandbox';
import { PageFault } from './page-fault';
import { Shell } from './shell/shell';

export function checkScriptFence(fence: Fence): void {
  refuseUnknownOptions(fence);
  const data = textOf(fence);
  const commands = toText(data.subarray(0, findSections(data)[0]?.markerStart));
  if (commands.split('\n').some((line) => !/^\s*(?:#|$)/.test(line))) return;
  const advice = 'mark the fence "skip" if it is only for show';
  throw new PageFault(fence.line, `this script has no command; ${advice}`);
}

/** A `txtar` fence as a script of its own, with the page's line numbers and surroundings. */
export function scriptScenario(
  sandbox: Sandbox,
  fence: Fence,
  warnings: readonly Finding[],
): Scenario {
  const { file, page, matter } = sandbox;
  const save = (updated: Buffer): void =>
    file.update(new Map([[fence, toText(updated).split('\n').slice(0, -1)]]));
  const place = { text: page.text, firstLine: fence.line + 1 };
  const archive = new TxtarScenario({ data: textOf(fence), save }, place);
  return {
    text: page.text,
    timeout: matter.timeout,
    outline() {
      const outline = archive.outline();
      const variables = [...Object.keys(sandbox.variables.defaults), ...matter.env.keys()];
      return { ...outline, findings: [...warnings, ...outline.findings], variables };
    },
    unpack(script) {
      sandbox.announce(script, warnings);
      sandbox.fill(script);
      for (const [name, pattern] of matter.patterns) script.patterns.set(name, pattern);
      archive.unpack(script);
    },
    async play(script) {
      const hooks = new PageHooks(script, new Shell(script), matter.timeout);
      if (await hooks.begin(matter)) await archive.play(script);
    },
    pendingUpdate: (script) => archive.pendingUpdate(script),
  };
}
