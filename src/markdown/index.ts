// Markdown pages as tests. Only loaded for a suite that has one.
import path from 'node:path';
import type { Scenario, TestCase } from '../engine/lifecycle/scenario';
import { ConsoleScenario } from './console/console-scenario';
import { PageFile } from './page/page-file';
import { Sandbox } from './page/sandbox';
import { PageFault, unlessFaulty } from './page-fault';
import { scriptScenario } from './script-fence';

/**
 * One test for the page's `console` fences, and one for each script. A page with nothing to run
 * has a test that fails if `isNamed` or if it seems to have fences, and else none.
 * Never throws: a bad page fails as a test.
 */
export function markdownTests(file: string, isNamed: () => boolean): TestCase[] {
  const absolutePath = path.resolve(file);
  const pageFile = new PageFile(absolutePath, file);
  const pageName = path.parse(file).name;
  const test = (scriptName?: string): TestCase => ({
    name: scriptName === undefined ? pageName : `${pageName}/${scriptName}`,
    file,
    absolutePath,
    open: () => open(pageFile, scriptName),
  });
  try {
    const { consoles, scripts, hidden } = pageFile.contentsOf(pageFile.read());
    const hasOwnTest =
      consoles.length > 0 || (scripts.size === 0 && (hidden.length > 0 || isNamed()));
    return [...(hasOwnTest ? [test()] : []), ...Array.from(scripts.keys(), (name) => test(name))];
  } catch {
    // Opening it meets the same error, and reports it.
    return [test()];
  }
}

function open(file: PageFile, scriptName: string | undefined): Scenario {
  const page = file.read();
  return unlessFaulty(page.text, () => {
    const { consoles, scripts, hidden } = file.contentsOf(page);
    if (scriptName !== undefined) {
      const fence = scripts.get(scriptName);
      if (!fence) throw new Error(`the page no longer has the script ${scriptName}`);
      const isFirstTest = consoles.length === 0 && scripts.keys().next().value === scriptName;
      return scriptScenario(new Sandbox(file, page, isFirstTest ? hidden : []), fence);
    }
    if (consoles.length > 0) return new ConsoleScenario(new Sandbox(file, page, hidden), consoles);
    if (hidden[0]) throw new PageFault(hidden[0].line, `nothing to run: ${hidden[0].message}`);
    throw new Error(
      'nothing to run: the page has no console, txtar or testscript fence that is not skipped',
    );
  });
}
