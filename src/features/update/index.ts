export { GoldenFiles } from './golden-files';
export { pendingUpdate } from './save';
export { Sections } from './sections';
