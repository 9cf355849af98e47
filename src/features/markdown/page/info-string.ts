/** The words after a fence's opening marker. An option without `=` has no value. */
export interface Info {
  readonly language: string;
  readonly options: readonly (readonly [name: string, value: string | undefined])[];
}

export function parseInfo(info: string): Info {
  const words = info.match(/\{[^{}]*\}|\[[^[\]]*\]|(?:"[^"]*"|'[^']*'|[^\s{])+|\S+/g) ?? [];
  const language = words[0]?.includes('=') ? '' : (words.shift() ?? '');
  const options = words.map((word) => {
    const [, name = word, value] = /^([\w-]+)=(.*)$/s.exec(word) ?? [];
    return [name, value?.replace(/"([^"]*)"|'([^']*)'/g, '$1$2')] as const;
  });
  return { language: language.toLowerCase(), options };
}
