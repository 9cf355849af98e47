import { LONGEST_TIMER_MS } from '../system/clock';
import { type Host, notRunning } from './host';
import { printNotes } from './verdict';

export const bun: Host = {
  title: 'Bun',
  isRunning: () => process.versions.bun !== undefined,
  register(group) {
    if (!bun.isRunning()) throw notRunning(bun);
    const api = require('vitest');
    api.describe(group.title, () => {
      api.afterAll(() => group.close(), LONGEST_TIMER_MS);
      if (group.placeholder) api.test.skip(group.placeholder, () => {});
      for (const test of group.tests) {
        const body = async (context: { skip(note?: string): void }): Promise<void> => {
          const { error, skipped, notes } = await group.run(test);
          printNotes(notes);
          if (error) throw error;
          if (skipped !== undefined) context.skip(skipped);
        };
        api.test.concurrent(test.name, body, LONGEST_TIMER_MS);
      }
    });
  },
};
