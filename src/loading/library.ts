import { loadBundle } from './parts';

const library = loadBundle('library', require) as typeof import('../index');

export const { run, runScripts } = library;
export default library.default;
