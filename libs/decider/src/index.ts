export { type Aggregate, fold } from './aggregate';
export { accept, type Decision, type Fact, type Refusal, refuse } from './decision';
export { specify } from './specify';
