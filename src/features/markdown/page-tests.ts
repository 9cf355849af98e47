import path from 'node:path';
import type { Scenario } from '../../core/scenario';
import type { TestCase } from '../../core/test-case';
import { ConsoleScenario } from './console/console-scenario';
import type { PageFile } from './page/page-file';
import type { Page } from './page/parse-page';
import { Sandbox } from './page/sandbox';
import { Faults, PageFault, refused } from './page-fault';
import { checkScriptFence, scriptScenario } from './script-fence';

/** One test for the page's `console` fences, and one for each script. */
export function pageTests(file: PageFile, isNamed: () => boolean): TestCase[] {
  const { name, absolutePath, flush } = file;
  const pageName = path.parse(name).name;
  const sandboxes = new WeakMap<Page, Sandbox>();
  const currentSandbox = (): Sandbox => {
    const page = file.read();
    const known = sandboxes.get(page);
    // A fixture that was missing may exist by now.
    const sandbox = known?.faults.all.length === 0 ? known : new Sandbox(file, page);
    sandboxes.set(page, sandbox);
    return sandbox;
  };
  const test = (scriptName?: string): TestCase => ({
    name: scriptName === undefined ? pageName : `${pageName}/${scriptName}`,
    file: name,
    absolutePath,
    flush,
    open: () => open(currentSandbox(), scriptName),
  });
  try {
    const { consoles, scripts, hidden, unclosed } = file.contentsOf(file.read());
    if (unclosed.length > 0) return [test()];
    const hasOwnTest =
      consoles.length > 0 || (scripts.size === 0 && (hidden.length > 0 || isNamed()));
    return [...(hasOwnTest ? [test()] : []), ...Array.from(scripts.keys(), (key) => test(key))];
  } catch {
    // Opening it meets the same error, and reports it.
    return [test()];
  }
}

function open(sandbox: Sandbox, scriptName: string | undefined): Scenario {
  const { contents, file, page, matter } = sandbox;
  const { consoles, scripts, hidden, unclosed } = contents;
  const faults = new Faults();
  for (const fault of [...unclosed, ...sandbox.faults.all]) faults.add(fault);
  // Only the page's first test reports its warnings.
  const isFirst = scriptName === (consoles.length > 0 ? undefined : scripts.keys().next().value);
  const warnings = isFirst || scriptName === undefined ? contents.warnings : [];
  // What can be read of a faulty test is still worth checking.
  const unlessFaulty = (scenario: Scenario): Scenario =>
    faults.all.length === 0
      ? scenario
      : refused({
          text: page.text,
          faults: faults.all,
          warnings,
          hints: [...sandbox.hints],
          rest: scenario,
        });
  if (scriptName !== undefined) {
    const fence = scripts.get(scriptName);
    if (!fence) throw new Error(`the page no longer has the script ${scriptName}`);
    faults.attempt(() => checkScriptFence(fence));
    return unlessFaulty(scriptScenario(sandbox, fence, warnings));
  }
  const parsed = consoles.flatMap(
    (fence) => faults.attempt(() => file.dialect.readConsole(fence, matter)) ?? [],
  );
  if (consoles.length === 0 && unclosed.length === 0) {
    const why = file.dialect.tool
      ? `the page has no fence that ${file.dialect.tool.name} would run`
      : 'the page has no console, txtar or testscript fence that is not skipped';
    const { line = 0, message = why } = hidden[0] ?? {};
    faults.all.unshift(new PageFault(line, `nothing to run: ${message}`));
  }
  return unlessFaulty(new ConsoleScenario(sandbox, parsed));
}
