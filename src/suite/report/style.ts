import { styleText } from 'node:util';

export type Colour = 'red' | 'green' | 'yellow' | 'cyan' | 'dim' | 'bold';
export type Paint = (colour: Colour, text: string) => string;

export function usesColour(isTerminal: boolean, env = process.env): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR !== undefined) return !['0', 'false'].includes(env.FORCE_COLOR);
  return isTerminal && env.TERM !== 'dumb';
}

export function painter(enabled: boolean): Paint {
  if (!enabled) return (_colour, text) => text;
  // Newer versions of Node would decide for themselves whether the stream takes colour.
  const style = styleText as (colour: Colour, text: string, options: object) => string;
  return (colour, text) => text && style(colour, text, { validateStream: false });
}
