export * from './rules';
export { DemoModule, PlayDemo } from './play-demo';
