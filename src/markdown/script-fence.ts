import type { Scenario } from '../engine/lifecycle/scenario';
import { TxtarScenario } from '../engine/lifecycle/txtar-scenario';
import { toText } from '../text/bytes';
import { findSections } from '../txtar/markers';
import { Hooks } from './hooks';
import { refuseUnknownOptions } from './page/fence-info';
import type { Fence } from './page/parse-page';
import { type Sandbox, textOf } from './page/sandbox';
import { PageFault } from './page-fault';
import { Shell } from './shell/shell';

/** A `txtar` fence as a script of its own, with the page's line numbers and surroundings. */
export function scriptScenario(sandbox: Sandbox, fence: Fence): Scenario {
  const { file, page, matter } = sandbox;
  refuseUnknownOptions(fence);
  const data = textOf(fence);
  const commands = toText(data.subarray(0, findSections(data)[0]?.markerStart));
  if (commands.split('\n').every((line) => /^\s*(?:#|$)/.test(line))) {
    throw new PageFault(
      fence.line,
      'this script has no command; mark the fence "skip" if it is only for show',
    );
  }
  const save = (updated: Buffer): void =>
    file.update(new Map([[fence, toText(updated).split('\n').slice(0, -1)]]));
  const archive = new TxtarScenario({ data, save }, { text: page.text, firstLine: fence.line + 1 });
  return {
    text: page.text,
    timeout: matter.timeout,
    outline: () => ({
      ...archive.outline(),
      findings: sandbox.hidden,
      variables: ['ROOT', ...matter.env.keys()],
    }),
    unpack(script) {
      sandbox.fill(script);
      archive.unpack(script);
    },
    async play(script) {
      if (await new Hooks(script, new Shell(script), matter).begin()) await archive.play(script);
    },
    save: (script) => archive.save(script),
  };
}
