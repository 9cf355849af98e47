export { GoldenFiles } from './golden-files';
export { saveGoldens } from './save';
export { Sections } from './sections';
