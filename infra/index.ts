export type { Settings } from './settings.ts';
export { Sightline } from './sightline.ts';
