import type { OutputSource } from '../../core/hooks';
import { logLines } from '../../suite/report/details';
import type { Paint } from '../../suite/report/style';
import { defuse } from '../../suite/report/text';
import { visible } from '../../suite/report/visible';
import type { Event } from './narrator';

/** Writes events in the form of the report's log, and a line even before it is whole. */
export function livePrinter(write: (text: string) => void, paint: Paint): (event: Event) => void {
  const bar = `  ${paint('dim', '|')} `;
  let speaker: OutputSource | undefined;
  let isMidLine = false;
  const writeLines = (lines: readonly string[]): void => {
    write((isMidLine ? '\n' : '') + lines.map((line) => `${bar}${line}\n`).join(''));
    isMidLine = false;
    speaker = undefined;
  };
  return (event) => {
    if (event.type === 'entry') {
      writeLines(event.entry.text === '\n' ? [] : logLines([event.entry], paint));
    } else if (event.type === 'output') {
      const { job, stream } = event.source;
      const label = defuse(visible(job === undefined ? stream : `${job} ${stream}`));
      if (speaker !== event.source) writeLines([`[${label}]`]);
      speaker = event.source;
      const text = defuse(visible(event.text)).replace(/\n(?!$)/g, `\n${bar}`);
      write(isMidLine ? text : bar + text);
      isMidLine = !text.endsWith('\n');
    } else if (event.type === 'end' && speaker === event.source) {
      writeLines([]);
    }
  };
}
