export { DemoModule, PlayDemo } from './play-demo';
export { YEAR } from './rules/story';
